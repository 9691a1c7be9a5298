"""Prepare a modal test for a peer, as its user would, who knows how the structure was forced."""

import numpy as np
from scipy import fft, signal

from wavefactor.baselines.subspace import truncated_svd
from wavefactor.core.scan import time_step_of
from wavefactor.simulate.structure import Structure

_BAND_MARGIN = 1.25
_ONSET_LEVEL = 0.3
_LAGS_SHARE = 1 / 8


def principal_signals(structure: Structure, count: int) -> tuple[np.ndarray, float]:
    """Up to `count` principal components in time, and their time step.

    Time records are detrended, each channel is scaled to unit power, a single impact's record
    starts at the impact, and the sampling rate is cut to what the band needs.
    """
    scan, band = structure.scan, structure.band
    if scan.frequencies is None:
        values, dt = signal.detrend(scan.values), time_step_of(scan)
    else:
        values, dt = fft.irfft(scan.values * (scan.frequencies > 0)), 0.5 / scan.frequencies[-1]
    values = values / values.std(axis=1, keepdims=True)
    if structure.forcing == "impact":
        size = np.median(np.abs(values), axis=0)
        values = values[:, np.argmax(size > _ONSET_LEVEL * size.max()) :]
    if band and (factor := int(0.5 / (dt * _BAND_MARGIN * band[1]))) > 1:
        values, dt = signal.resample_poly(values, 1, factor, axis=1), dt * factor
    _, strengths, signals = truncated_svd(values, count)
    return strengths[:, None] * signals, dt


def free_decays(signals: np.ndarray, forcing: str, references: int) -> np.ndarray:
    """The signals themselves or, if the forcing goes on, their correlations with the first few.

    Correlations under broadband forcing decay as impulse responses do (James, Carne and Lauffer's
    natural excitation technique). Lag 0 holds the sensors' noise, and is left out.
    """
    if forcing in ("impact", "response"):
        return signals
    n_times = signals.shape[1]
    spectra = fft.rfft(signals, fft.next_fast_len(2 * n_times))
    lags = round(n_times * (_LAGS_SHARE if forcing == "ambient" else 0.5))
    return np.vstack(fft.irfft(spectra[:references, None].conj() * spectra)[..., 1 : lags + 1])
