"""Whether signals show anything in time or in frequency that steady noise would not."""

import numpy as np
from scipy.ndimage import median_filter

from wavefactor.core.linalg import power, spectrum_of

# The power of noise, summed over a score of signals, stays under this many times its median.
_RAISED = 2
_LEAST_RAISED_SHARE = 0.1
# The colour of noise changes more slowly than over this share of the frequencies.
_SMOOTH_SHARE = 1 / 16


def are_featureless(signals: np.ndarray) -> bool:
    """For times by signals, of like strength: no burst in time, and no peaks in frequency."""
    loudness, heights = power(signals).sum(axis=1), power(spectrum_of(signals)).sum(axis=1)
    width = int(_SMOOTH_SHARE * len(heights)) + 1
    # A sample of the bins gives the same running median, at a cost that does not grow.
    stride = width // 64 + 1
    floor = median_filter(heights[::stride], width // stride).repeat(stride)[: len(heights)]
    return _is_level(loudness, np.median(loudness)) and _is_level(heights, floor)


def _is_level(values: np.ndarray, floor: np.ndarray) -> bool:
    return bool(values[values > _RAISED * floor].sum() < _LEAST_RAISED_SHARE * values.sum())
