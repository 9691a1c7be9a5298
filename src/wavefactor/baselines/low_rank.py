"""Low-rank factorization: the paper's objective at γ = 0."""

import numpy as np

from wavefactor.baselines.subspace import truncated_svd


def spatial_modes(Y: np.ndarray, n_modes: int, seed: int) -> np.ndarray:
    """The left singular vectors: λ only decides how many survive, and `n_modes` does that here."""
    return truncated_svd(Y, n_modes)[0]
