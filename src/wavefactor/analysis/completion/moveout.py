"""The delays from sensor to sensor with which a record's energy arrives."""

import numpy as np
from scipy import fft

from wavefactor.core.linalg import power

_MOST_BINS, _TRIALS = 128, 513
# Unrelated envelopes stack to 1, and equal ones to the number of sensors.
_LEAST_GAIN = 3.0
# A steady wave's envelope is level but for noise or rounding. A pulse's depth is over 1.
_LEAST_DEPTH = 0.75
_QUANTILES = (0.15, 0.5, 0.85)


def group_delays(spectra: np.ndarray, cycles: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """A low, the middle and a high delay in samples a step; zeros if no envelope travels."""
    envelopes = power(fft.ifft(spectra, 2 * len(cycles)))
    beats = fft.rfft(envelopes)[:, 1 : _MOST_BINS + 1]
    if len(cycles) < 2 or np.linalg.norm(beats) <= _LEAST_DEPTH * np.linalg.norm(envelopes.sum(1)):
        return np.zeros(3)
    sizes = np.linalg.norm(beats, axis=1, keepdims=True)
    beats = np.divide(beats, sizes, out=np.zeros_like(beats), where=sizes > 0)
    # As shares of the record; an arrival may leave it before the line ends.
    delays = np.linspace(-2, 2, _TRIALS) / np.ptp(steps)
    turn = np.exp(2j * np.pi * np.outer(delays, steps))
    advance, stack = np.ones_like(turn), np.zeros(_TRIALS)
    for beat in beats.T:
        advance *= turn
        stack += power(advance @ beat)
    weights = (stack - (stack.max() + 2 * np.median(stack)) / 3).clip(0)
    if stack.max() < _LEAST_GAIN * len(steps) or not weights.any():
        return np.zeros(3)
    shares = np.quantile(delays, _QUANTILES, weights=weights, method="inverted_cdf")
    return shares / np.ptp(cycles[:2])
