"""The deflection shapes of a record at the frequencies that hold waves."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.signal.windows import tukey

from wavefactor.core.linalg import power
from wavefactor.estimation.noise import noise_variance

_MOST_FREQUENCIES = 24
# No shape is trusted beyond this share of its power, so that one loud frequency cannot rule.
_MODEL_ERROR = 1e-2
_FALSE_ALARMS = 1e-3
# A sensor's mean is an offset. Only in a record shorter than this may it be the wave itself.
_FEWEST_TIMES = 8
_ROUNDING = 1e-15


@dataclass(frozen=True)
class WaveShapes:
    #: Sensors by frequencies, each shape in units of its own error.
    shapes: np.ndarray
    #: In cycles per sample.
    frequencies: np.ndarray
    #: Of each shape, as measured, up to a common factor.
    energies: np.ndarray


def wave_shapes(values: np.ndarray) -> WaveShapes:
    """Keep the strong frequencies whose spatial spectrum has a peak that noise would not."""
    shapes, frequencies = strong_shapes(values)
    level = power(shapes).mean(axis=0)
    if not len(frequencies):
        return WaveShapes(shapes, frequencies, level)
    # Waves fill few wavenumbers, so the lower quartile of the spatial spectrum is noise.
    spectrum = fft.fft(shapes, axis=0, norm="ortho")
    noise = noise_variance(spectrum, 0.25, axis=0)
    shapes = shapes / np.sqrt(noise + _MODEL_ERROR * level)
    chance = np.log(len(shapes) * values.shape[1] / _FALSE_ALARMS)
    kept = power(spectrum).max(axis=0) > chance * noise_variance(spectrum, axis=0)
    return WaveShapes(shapes[:, kept], frequencies[kept], level[kept])


def strong_shapes(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sensors by frequencies, and the frequencies. Each sensor has an equal say in the choice."""
    n_times = values.shape[1]
    values = values / (np.nanmax(np.abs(values)) or 1)
    mean = np.nanmean(values, axis=1, keepdims=True)
    coverage = np.isfinite(values).mean(axis=1, keepdims=True)
    # Only the end is tapered, since a pulse is often at the very start.
    signals = np.nan_to_num(values - mean) / coverage * tukey(2 * n_times, 0.25)[n_times:]
    if np.iscomplexobj(values):
        spectra, frequencies = fft.fft(signals), fft.fftfreq(n_times)
    else:
        spectra, frequencies = fft.rfft(signals), fft.rfftfreq(n_times)
    spectra[:, :1] = n_times * _without_offset(mean) if n_times < _FEWEST_TIMES else 0
    energy = power(spectra)
    # What is left of a constant is rounding.
    energy[energy < (_ROUNDING * n_times) ** 2] = 0
    votes = (energy / np.maximum(energy.sum(axis=1, keepdims=True), np.finfo(float).tiny)).sum(0)
    strong = np.argsort(-votes)[:_MOST_FREQUENCIES]
    strong = strong[votes[strong] > np.finfo(float).eps * votes.max()]
    return spectra[:, strong], frequencies[strong]


def _without_offset(shape: np.ndarray) -> np.ndarray:
    """Less its mean, if that is most of it, as in unsigned counts."""
    return shape - shape.mean() if 2 * power(shape.mean()) > power(shape).mean() else shape
