"""Which frequencies hold waves, and which only noise."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.special import gammainccinv

from wavefactor.analysis.one_way import one_way_waves, wavenumber_grid
from wavefactor.core.linalg import adjoint, power

_FAINTEST_SHARE = 1e-5
_POOLED_BINS, _MOST_POOLS = 7, 1024
_FALSE_ALARMS = 0.02
_LOUD_OVER_FLOOR = 2.0
# With fewer sensors, a wave cannot be told from noise by its shape.
_LEAST_SENSORS = 8


def holds_waves(spectra: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """For each bin, whether it is louder than the noise or has a peak that noise would not."""
    count, bins = spectra.shape
    pool = min(bins, max(_POOLED_BINS, bins // _MOST_POOLS))
    energy = uniform_filter1d(power(spectra).mean(axis=0), pool, mode="constant")
    audible = energy > _FAINTEST_SHARE * energy.max()
    if count < _LEAST_SENSORS:
        return audible
    waves = one_way_waves(steps, wavenumber_grid(np.ptp(steps)))
    image = uniform_filter1d(power(adjoint(waves) @ spectra), pool, mode="constant")
    chance = gammainccinv(pool, _FALSE_ALARMS / (waves.shape[1] * bins / pool)) / pool
    has_peak = image.max(axis=0) > min(chance, count / 2) * count * energy
    is_loud = energy > _LOUD_OVER_FLOOR * np.quantile(energy, 0.25)
    return audible & maximum_filter1d(has_peak | is_loud, pool)
