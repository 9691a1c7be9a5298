"""Scores for spatial columns, the same for every method. Columns run along the second axis."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.special import entr

from wavefactor.core.linalg import power


class ModeError(NamedTuple):
    """Squared distances between unit columns and true shapes, after optimal matching.

    `error` is the paper's ‖D̂ − D‖², to which each spare column and each missed shape adds 1.
    `matched_error` sums over the matched pairs alone, and is NaN if there are none.
    """

    error: float
    matched_error: float


def partitioned_energy(D: np.ndarray, regions: np.ndarray) -> np.ndarray:
    """The share of each column's energy in each region, regions by columns.

    `regions` holds an integer label for each position; rows follow the sorted labels.
    """
    D, regions = _as_columns(D, "D"), np.asarray(regions)
    if regions.shape != D.shape[:1] or regions.dtype.kind not in "iub":
        raise ValueError(
            f"regions must hold one integer label for each of D's {len(D)} positions, "
            f"got {regions.dtype} of shape {regions.shape}"
        )
    membership = np.unique(regions)[:, None] == regions
    return membership @ power(_unit_columns(D, "D"))


def mean_entropy(D: np.ndarray, regions: np.ndarray, n_columns: int = 30) -> float:
    """The entropy of the partitioned energy in bits, averaged over the first `n_columns`.

    It is 0 when each column lies in one region, and NaN when D has no columns.
    """
    if n_columns < 1:
        raise ValueError(f"n_columns must be 1 or more, got {n_columns}")
    shares = partitioned_energy(_as_columns(D, "D")[:, :n_columns], regions)
    if shares.size == 0:
        return np.nan
    # Rounding can lift a share just over 1, where its entropy turns negative.
    return float(entr(np.minimum(shares, 1)).sum(axis=0).mean() / np.log(2))


def match_modes(D: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """D's unit columns in the order, and with the sign or phase, closest to `shapes`.

    A shape left without a partner gets a column of zeros.
    """
    D, shapes = _comparable(D, shapes)
    overlaps = D.conj().T @ shapes
    found, true = linear_sum_assignment(np.abs(overlaps), maximize=True)
    paired = overlaps[found, true]
    matched = np.zeros(shapes.shape, dtype=overlaps.dtype)
    matched[:, true] = D[:, found] * np.where(paired == 0, 1, np.sign(paired))
    return matched


def mode_error(D: np.ndarray, shapes: np.ndarray) -> ModeError:
    """How far D's columns are from the true `shapes`, whatever their order, scale and sign."""
    D, shapes = _comparable(D, shapes)
    matched = match_modes(D, shapes)
    paired = matched.any(axis=0)
    distance = float(power(matched - shapes)[:, paired].sum())
    n_unpaired = abs(D.shape[1] - shapes.shape[1])
    return ModeError(distance + n_unpaired, distance if paired.any() else np.nan)


def mac(a: np.ndarray, b: np.ndarray) -> float:
    """The modal assurance criterion of two shapes: 1 if parallel, 0 if orthogonal."""
    if np.ndim(a) != 1 or np.shape(a) != np.shape(b):
        raise ValueError(
            f"a and b must be vectors of one length, got shapes {np.shape(a)} and {np.shape(b)}"
        )
    pair = _unit_columns(_as_columns(np.column_stack([a, b]), "[a, b]"), "[a, b]")
    return float(power(np.vdot(*pair.T)))


def _comparable(D: np.ndarray, shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Both sets at unit norm. D's zero columns are dropped: they count as padding."""
    D, shapes = _as_columns(D, "D"), _as_columns(shapes, "shapes")
    if len(D) != len(shapes):
        raise ValueError(
            f"D has {len(D)} positions and shapes has {len(shapes)}: sample both on one grid"
        )
    return _unit_columns(D[:, D.any(axis=0)], "D"), _unit_columns(shapes, "shapes")


def _as_columns(columns: np.ndarray, name: str) -> np.ndarray:
    columns = np.asarray(columns)
    if columns.ndim != 2:
        raise ValueError(f"{name} must be positions by columns, got shape {columns.shape}")
    if not np.isfinite(columns).all():
        raise ValueError(f"{name} holds NaN or infinite values: drop those positions first")
    return columns


def _unit_columns(columns: np.ndarray, name: str) -> np.ndarray:
    norms = np.linalg.norm(columns, axis=0)
    if not norms.all():
        raise ValueError(f"column {norms.argmin()} of {name} is zero and has no shape: drop it")
    return columns / norms
