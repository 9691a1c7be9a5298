"""Rotations D → DQ, which leave the loss alone and change only the wave penalty."""

import numpy as np

from wavefactor.core.linalg import EPSILON
from wavefactor.model.penalty import Penalty

# Columns whose κ cannot be told apart to this share of their size are made orthogonal.
_TIE = 1e-13
_SETTLED_ANGLE = 1e-3
# Few columns are swept until they settle; many are left to the descent after two sweeps.
_MOST_SWEEPS = 10
_COLUMN_SWEEPS = 200


def rotate(penalty: Penalty, D: np.ndarray) -> np.ndarray:
    """Jacobi sweeps that lower the wave penalty. Copies of one column merge into it."""
    count = D.shape[1]
    if count < 2:
        return D
    order = np.argsort(penalty.best_kappa(D), kind="stable")
    columns = np.ascontiguousarray(D.T[order])
    norms = columns.conj() @ columns.T
    spectrum = penalty.spectrum if penalty.gamma else np.zeros(len(D))
    moments = (columns.conj() * spectrum) @ columns.T
    rotation = np.eye(count, dtype=D.dtype)
    grams = np.stack([norms, moments])
    rounding = EPSILON * norms.trace().real
    for _ in range(max(2, min(_MOST_SWEEPS, _COLUMN_SWEEPS // count))):
        largest = 0.0
        for first, second in _rounds(count):
            cosine, sine = _best_angles(grams, first, second, rounding)
            largest = max(largest, float(np.abs(sine).max()))
            _turn(rotation, first, second, cosine, sine)
            _turn(grams, first, second, cosine, sine.conj())
            grams = np.ascontiguousarray(grams.conj().swapaxes(1, 2))
            _turn(grams, first, second, cosine, sine.conj())
        if largest < _SETTLED_ANGLE:
            break
    rotated = D[:, order] @ rotation.T
    # A limit on κ, or rounding at a large γ, can undo the gain.
    return rotated if penalty.costs(rotated).sum() <= penalty.costs(D).sum() * (1 + 1e-12) else D


def _rounds(count: int, reach: int = 12) -> list[tuple[np.ndarray, np.ndarray]]:
    """Sets of disjoint pairs that join each column to its neighbours in κ."""
    rounds = []
    for distance in range(1, min(count, reach + 1)):
        first = np.arange(count - distance)
        for parity in (0, 1):
            if len(chosen := first[first // distance % 2 == parity]):
                rounds.append((chosen, chosen + distance))
    return rounds


def _best_angles(
    grams: np.ndarray, first: np.ndarray, second: np.ndarray, rounding: float
) -> tuple[np.ndarray, np.ndarray]:
    """The rotation of each pair that maximises Σ (dᴴμd)²/‖d‖², in closed form.

    Write a 2 × 2 Hermitian matrix as its half trace and a vector: (n₀, n) for DᴴD, and (0, b) for
    Dᴴ(μ − mean)D. The sum is then (b·u)²/(n₀² − (n·u)²) up to a factor, with u the unit vector
    of the rotation, and it peaks along (n₀² − |n|²)b + (n·b)n.
    """
    upper, lower = grams[:, first, first].real, grams[:, second, second].real
    size = np.maximum(0.5 * (upper[0] + lower[0]), rounding)
    mean = (upper[1] + lower[1]) / (2 * size)
    n_axis, b_axis = 0.5 * (upper - lower) / size
    n_cross, b_cross = grams[:, first, second] / size
    b_axis, b_cross = b_axis - mean * n_axis, b_cross - mean * n_cross
    independence = np.maximum(1 - n_axis**2 - np.abs(n_cross) ** 2, 0)
    overlap = n_axis * b_axis + (n_cross.conj() * b_cross).real
    overlap += np.copysign(_TIE * np.abs(mean) + 1e-100, overlap)
    axis = independence * b_axis + overlap * n_axis
    cross = independence * b_cross + overlap * n_cross
    length = np.copysign(np.hypot(axis, np.abs(cross)), axis)
    length[length == 0] = np.inf
    cosine = np.where(np.isinf(length), 1.0, np.sqrt(0.5 * (1 + axis / length)))
    return cosine[:, None], (cross.conj() / (2 * length * cosine))[:, None]


def _turn(
    rows: np.ndarray, first: np.ndarray, second: np.ndarray, cosine: np.ndarray, sine: np.ndarray
) -> None:
    upper, lower = rows[..., first, :], rows[..., second, :]
    rows[..., first, :] = cosine * upper + sine * lower
    rows[..., second, :] = cosine * lower - sine.conj() * upper
