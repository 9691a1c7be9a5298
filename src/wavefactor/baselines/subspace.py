"""The truncated SVD that the baselines start from."""

import numpy as np
from scipy.linalg import eigh

# Through a Gram matrix, singular values under this share of the largest are rounding.
RANK_TOLERANCE = 1e-6


def truncated_svd(Y: np.ndarray, rank: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """U, s and Vᴴ for the largest `rank` singular values, or as many as are not zero."""
    if Y.shape[0] > Y.shape[1]:
        V, s, Uh = truncated_svd(Y.T, rank)
        return Uh.T, s, V.T
    energies, U = eigh(Y @ Y.conj().T, subset_by_index=(max(len(Y) - rank, 0), len(Y) - 1))
    kept = np.flatnonzero(energies > RANK_TOLERANCE**2 * energies[-1])[::-1]
    U, s = U[:, kept], np.sqrt(energies[kept])
    return U, s, (U / s).conj().T @ Y
