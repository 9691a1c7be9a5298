"""Small dense helpers that treat real and complex arrays alike."""

import numpy as np
from scipy import fft
from scipy.linalg import get_lapack_funcs

EPSILON = float(np.finfo(float).eps)


def working_dtype(values: np.ndarray) -> np.dtype:
    """Double precision, real or complex as the values are."""
    return np.dtype(complex if np.iscomplexobj(values) else float)


def adjoint(matrix: np.ndarray) -> np.ndarray:
    return matrix.conj().T if np.iscomplexobj(matrix) else matrix.T


def power(values: np.ndarray) -> np.ndarray:
    """Squared magnitudes."""
    return values.real**2 + values.imag**2 if np.iscomplexobj(values) else values * values


def spectrum_of(signals: np.ndarray) -> np.ndarray:
    """Along the first axis, and one-sided for real signals."""
    return (fft.fft if np.iscomplexobj(signals) else fft.rfft)(signals, axis=0)


def inner(left: np.ndarray, right: np.ndarray) -> float:
    return float(np.vdot(left, right).real)


def column_inner(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("ji,ji->i", left.conj(), right).real


def eigenvalues_below(matrix: np.ndarray, limit: float) -> bool:
    """Whether a Hermitian matrix has no eigenvalue at or above `limit`, by a Cholesky test."""
    if not len(matrix):
        return limit > 0
    shifted = -matrix
    shifted.flat[:: len(matrix) + 1] += limit
    cholesky = get_lapack_funcs("potrf", (shifted,))
    factor, failed = cholesky(shifted.T, lower=True, overwrite_a=True, clean=False)
    # Some LAPACK builds run through a NaN without reporting it.
    return not failed and bool(np.isfinite(factor[-1, -1]))
