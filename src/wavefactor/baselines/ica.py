"""Temporal independent component analysis: the time signals are independent."""

import numpy as np

from wavefactor.baselines.shapes import strongest_first
from wavefactor.baselines.unmixing import unmix


def spatial_modes(Y: np.ndarray, n_modes: int, seed: int) -> np.ndarray:
    """The columns of the mixing matrix. The sources have equal variance, so norms rank them."""
    mixing, _ = unmix(Y, n_modes, seed)
    return strongest_first(mixing, np.linalg.norm(mixing, axis=0))
