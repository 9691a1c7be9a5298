"""Mute the quiet before and after a shot, which adds only noise to every frequency."""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from wavefactor.core.linalg import power

_SMOOTHING_SHARE = 0.02
_QUIET_SHARE = 0.25
_LOUD_OVER_QUIET = 2.0
# Where the rest holds much of the energy, it is more waves and not quiet.
_LEAST_KEPT_SHARE = 2 / 3


def event_window(Y: np.ndarray) -> np.ndarray:
    """A weight for each time; all ones for a steady record. Sensors share it, so no phase moves."""
    count = Y.shape[1]
    envelope = gaussian_filter1d(power(Y).mean(axis=0), _SMOOTHING_SHARE * count)
    loud = np.flatnonzero(envelope > _LOUD_OVER_QUIET * np.quantile(envelope, _QUIET_SHARE))
    if not len(loud) or np.ptp(loud) > (1 - _QUIET_SHARE) * count:
        return np.ones(count)
    if envelope[loud[0] : loud[-1] + 1].sum() < _LEAST_KEPT_SHARE * envelope.sum():
        return np.ones(count)
    window = np.zeros(count)
    window[loud[0] : loud[-1] + 1] = 1
    return gaussian_filter1d(window, _SMOOTHING_SHARE * count)
