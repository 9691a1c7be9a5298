"""The variance of noise, from cells of which a signal fills only a few."""

from typing import Any

import numpy as np
from scipy.special import ndtri


def noise_variance(cells: np.ndarray, quantile: float = 0.5, axis: int | None = None) -> Any:
    """A quantile of the cells' power, over that of Gaussian noise.

    At the median this is the rule of Donoho and Johnstone (Biometrika 81, 1994). Take a lower
    quantile where the signal may fill more of the cells.
    """
    # Each part by itself, since the two need not hold equal noise.
    parts = (cells.real, cells.imag) if np.iscomplexobj(cells) else (cells,)
    found = sum(np.quantile(part * part, quantile, axis=axis) for part in parts)
    return found / ndtri(0.5 + quantile / 2) ** 2
