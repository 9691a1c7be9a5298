"""The polar search: directions d with dᴴSd > dᴴA(κ)d, which lower the objective when added."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh

from wavefactor.core.linalg import column_inner, eigenvalues_below
from wavefactor.model.footprint import require_room_for_columns
from wavefactor.model.penalty import Penalty
from wavefactor.model.residual import Residual

#: A matrix of this order costs less to factor than to choose rows from.
FEW_ROWS = 64
_QUICK_ROWS = 256
_DENSE_ROWS = 1500


class Candidates(NamedTuple):
    columns: np.ndarray
    #: The largest polar value met: a lower bound on the polar.
    peak: float


def heavy_rows(masses: np.ndarray, remainder: float) -> np.ndarray:
    """The fewest rows that leave at most `remainder` of the masses out, lightest first."""
    light = masses < remainder / (2 * len(masses))
    rows = np.flatnonzero(~light)
    rows = rows[np.argsort(masses[rows], kind="stable")]
    left_out = masses[light].sum() + np.cumsum(masses[rows])
    return rows[left_out > remainder]


def coarse_grid(penalty: Penalty, residual: Residual) -> np.ndarray:
    """One κ for each occupied stretch of the spectrum, half a filter width long."""
    spectrum = np.minimum(penalty.spectrum, penalty.kappa_limit)
    _, cells = np.unique(np.floor(2 * np.sqrt(penalty.gamma) * spectrum), return_inverse=True)
    mass = residual.diagonal + np.finfo(float).tiny
    return np.bincount(cells, mass * spectrum) / np.bincount(cells, mass)


def search(
    penalty: Penalty, residual: Residual, kappas: np.ndarray, threshold: float, thorough: bool
) -> Candidates:
    """Eigenvectors of A(κ)^-½ S A(κ)^-½ above `threshold`², at each κ.

    The quick search looks at the heaviest rows only; the thorough one misses nothing.
    """
    found = []
    for kappa in kappas:
        weights = 1 / penalty.diagonal(kappa)
        masses = residual.diagonal * weights
        if masses.sum() <= threshold**2:
            continue
        roots = np.sqrt(weights)
        if residual.order <= FEW_ROWS or (
            thorough and residual.order < min(len(roots), _DENSE_ROWS)
        ):
            vectors = _eigenvectors_above(residual.weighted(roots), threshold**2)
            vectors = residual.directions(roots, vectors)
        else:
            rows = heavy_rows(masses, 0.05 * (threshold - 1) if thorough else 0.02)
            if not thorough and _is_quiet(residual, rows, roots):
                continue
            vectors = _on_rows(
                residual, rows if thorough else rows[-_QUICK_ROWS:], roots, threshold**2
            )
        if vectors.size:
            found.append((roots[:, None] * vectors, np.full(vectors.shape[1], kappa)))
            count = sum(len(centres) for _, centres in found)
            require_room_for_columns(count, 3 * len(roots), vectors.dtype)
    if not found:
        return Candidates(np.zeros((len(penalty.spectrum), 0)), 0.0)
    columns, centres = (np.hstack(parts) for parts in zip(*found, strict=True))
    # A power step carries each direction to the rows that were left out.
    columns = residual.times(columns) / penalty.diagonal(centres)
    columns /= np.sqrt(penalty.costs(columns))
    return Candidates(columns, float(np.sqrt(column_inner(columns, residual.times(columns)).max())))


def _is_quiet(residual: Residual, rows: np.ndarray, roots: np.ndarray) -> bool:
    """Whether the very heaviest rows are so weak that a quick search need not look further."""
    heaviest = rows[-FEW_ROWS:]
    return len(rows) > FEW_ROWS and eigenvalues_below(
        residual.block(heaviest, roots[heaviest]), 0.4
    )


def _on_rows(residual: Residual, rows: np.ndarray, roots: np.ndarray, limit: float) -> np.ndarray:
    """Eigenvectors above `limit` of the weighted S cut down to `rows`, and zero elsewhere."""
    if len(rows) > _DENSE_ROWS:
        part = _lanczos_above(residual, rows, roots[rows], limit)
    else:
        part = _eigenvectors_above(residual.block(rows, roots[rows]), limit)
    vectors = np.zeros((len(roots), part.shape[1]), part.dtype)
    vectors[rows] = part
    return vectors


def _eigenvectors_above(matrix: np.ndarray, limit: float) -> np.ndarray:
    if np.linalg.norm(matrix) < limit or eigenvalues_below(matrix, limit):
        return matrix[:, :0]
    return eigh(matrix, subset_by_value=(limit, np.inf), check_finite=False)[1]


def _lanczos_above(
    residual: Residual, rows: np.ndarray, roots: np.ndarray, limit: float
) -> np.ndarray:
    dtype = residual.block(rows[:1], roots[:1]).dtype

    def multiply(vector: np.ndarray) -> np.ndarray:
        spread = np.zeros((len(residual.diagonal), 1), dtype)
        spread[rows, 0] = roots * vector.ravel()
        return roots * residual.times(spread)[rows, 0]

    operator = LinearOperator((len(rows), len(rows)), matvec=multiply, dtype=dtype)
    start = np.random.default_rng(0).standard_normal(len(rows)).astype(dtype)
    values, vectors = eigsh(operator, k=8, which="LA", v0=start, tol=1e-5)
    return vectors[:, values > limit]
