"""The frequency and damping of one time signal, from the band around its strongest peak.

Time is counted in samples. A pole p stands for exp(p·t).
"""

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d
from scipy.optimize import OptimizeResult, least_squares

from wavefactor.core.linalg import inner, power, spectrum_of

_FEWEST_SAMPLES = 8
_FEWEST_BINS = 24
_FEWEST_CYCLES = 1.5
_HALF_WIDTHS = 8
_WIDENINGS = 4
# The share of its band's energy that a damped sinusoid must explain in a free decay.
_EXPLAINED = 0.7
_STATIC = 0.1


class Excitation(NamedTuple):
    """When the modes start to ring, and which times were observed."""

    onset: int
    observed: np.ndarray

    @classmethod
    def of(cls, signals: np.ndarray) -> "Excitation":
        loudness = power(signals).sum(axis=1)
        # A steady record may be loudest anywhere, so the onset may not skip much that is loud.
        passed = np.cumsum(loudness**2)
        is_late = (loudness >= 0.5 * loudness.max()) | (passed >= 0.1 * passed[-1])
        return cls(int(np.argmax(is_late)), loudness > 0)


class Oscillation(NamedTuple):
    pole: complex
    #: The signal, with a free decay replaced by its damped sinusoid.
    signal: np.ndarray
    #: The fit's residuals, and the change in the pole for a unit change in each.
    residuals: np.ndarray
    influence: np.ndarray


class _Band(NamedTuple):
    bins: np.ndarray
    angles: np.ndarray
    #: Scaled to a peak of 1.
    values: np.ndarray
    #: In bins.
    half_width: float
    #: The peak as a pole times the signal's length, so that both parts are of order one or more.
    guess: tuple[float, float]

    @classmethod
    def of(cls, signal: np.ndarray, smoothing: int) -> "_Band":
        spectrum, length = spectrum_of(signal), len(signal)
        angles = 2 * np.pi * (fft.fftfreq if np.iscomplexobj(signal) else fft.rfftfreq)(length)
        heights = uniform_filter1d(power(spectrum), smoothing)
        peak = np.argmax(heights)
        half_width = 0.5 * np.count_nonzero(heights >= 0.5 * (heights[peak] + np.median(heights)))
        reach = max(_FEWEST_BINS, _HALF_WIDTHS * half_width) + 0.25
        is_near = np.abs(angles - angles[peak]) <= 2 * np.pi * reach / length
        # A complex standing wave has a second peak at minus its frequency, which one pole lacks.
        if abs(angles[peak]) > 2 * np.pi * _FEWEST_CYCLES / length:
            is_near &= angles * angles[peak] >= 0
        bins = np.flatnonzero(is_near)
        # Off the bin, because a real signal's misfit is level at zero frequency.
        guess = (-np.pi * half_width, length * angles[peak] + 0.5)
        return cls(bins, angles[bins], spectrum[bins] / np.abs(spectrum).max(), half_width, guess)


def find_oscillation(signal: np.ndarray, excitation: Excitation) -> Oscillation:
    """The pole is NaN if the signal is too short to have one."""
    if np.count_nonzero(signal) < _FEWEST_SAMPLES:
        return Oscillation(complex(np.nan, np.nan), signal, np.zeros(1), np.zeros(1))
    return free_decay(signal, excitation) or _resonance(signal)


def free_decay(signal: np.ndarray, excitation: Excitation) -> Oscillation | None:
    """The damped sinusoid that the signal follows from the onset, if it follows one."""
    onset, length = excitation.onset, len(signal)
    window = excitation.observed & (np.arange(length) >= onset)
    ringing = window * signal
    if np.count_nonzero(ringing) < _FEWEST_SAMPLES:
        return None
    band = _Band.of(ringing, smoothing=1)
    target, times = band.values.view(float), np.maximum(np.arange(length) - onset, 0) / length

    def fitted(pole: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        wave = window * np.exp(complex(*pole) * times - max(pole[0], 0))
        phases = np.array([wave, 1j * wave] if np.iscomplexobj(signal) else [wave.real, wave.imag])
        basis = np.ascontiguousarray(spectrum_of(phases.T)[band.bins].T).view(float)
        amplitudes = np.linalg.lstsq(basis.T, target)[0]
        return amplitudes @ phases, amplitudes @ basis - target

    found = least_squares(lambda pole: fitted(pole)[1], band.guess, method="lm", max_nfev=60)
    if 2 * found.cost > (1 - _EXPLAINED) * inner(target, target):
        return None
    decay = fitted(found.x)[0] * np.abs(spectrum_of(ringing)).max()
    # The decay lies wholly in the window, but the window's noise is spread over all the bins.
    found.fun /= np.sqrt(window.mean())
    return _solved(found, np.where(window, decay, signal))


def _resonance(signal: np.ndarray) -> Oscillation:
    """The resonance whose response to random forcing best explains the periodogram (Whittle)."""
    band, length = _Band.of(signal, smoothing=1), len(signal)
    # A random response is all spikes: smooth over more and more of its peak to see the whole.
    for _ in range(_WIDENINGS):
        band = _Band.of(signal, smoothing=1 + 2 * round(band.half_width + 1))
    heights, delays = np.maximum(power(band.values), 1e-12), np.exp(-1j * band.angles)

    def deviances(unknowns: np.ndarray) -> np.ndarray:
        root = np.exp(complex(*unknowns[:2]) / length)
        response = 1 / power(1 - root * delays)
        if not np.iscomplexobj(signal):
            response /= power(1 - root.conjugate() * delays)
        ratio = heights / (np.exp(unknowns[2]) * response / response.max() + unknowns[3])
        return np.sign(ratio - 1) * np.sqrt(2 * np.maximum(ratio - 1 - np.log(ratio), 0))

    low = np.array([-np.pi * length, length * band.angles.min(), -10, 0])
    high = np.array([-0.1, length * band.angles.max(), 10, 1])
    guess = np.clip([*band.guess, -1, 0.1 * np.median(heights)], low, high)
    return _solved(least_squares(deviances, guess, bounds=(low, high), x_scale="jac"), signal)


def _solved(found: OptimizeResult, signal: np.ndarray) -> Oscillation:
    count, length = len(found.fun), len(signal)
    # Either fit has four unknowns, which take up part of the noise.
    residuals = (found.fun - found.fun.mean()) * np.sqrt(count / max(count - 4, 1))
    influence = np.array([1, 1j]) @ np.linalg.pinv(found.jac)[:2] / length
    pole = complex(*found.x[:2])
    # The direction of a pole this near zero, and so its damping ratio, would be noise.
    return Oscillation(pole / length if abs(pole) > _STATIC else 0j, signal, residuals, influence)
