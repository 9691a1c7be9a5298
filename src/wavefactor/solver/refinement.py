"""The local work of one pass: rotate, descend, and prune columns that the fit can do without."""

import numpy as np
from scipy.linalg import polar, qr

from wavefactor.core.linalg import adjoint, column_inner
from wavefactor.model.losses import Loss
from wavefactor.model.objective import Point, evaluate
from wavefactor.model.penalty import Penalty
from wavefactor.solver.descent import descend
from wavefactor.solver.rotation import rotate

_FIRST_STEPS = 30
_MOST_STEPS = 200


def refine(
    loss: Loss, penalty: Penalty, D: np.ndarray, target: float, tol: float, passes: int
) -> Point:
    """Early passes get few steps, since their columns will change; a hard problem gets more."""

    def rotated(D: np.ndarray) -> Point:
        D = rotate(penalty, D)
        # Merging leaves empty columns, which have no κ.
        return evaluate(loss, penalty, D.compress(column_inner(D, D) > 1e-9 * tol, axis=1))

    steps = min(_MOST_STEPS, max(_FIRST_STEPS, 10 * passes))
    point = rotated(descend(loss, penalty, rotated(D), target, steps).D)
    fewer = _without_null_directions(point.D, 0.1 * tol)
    if fewer.shape[1] < point.D.shape[1]:
        # An optimum may need more columns than its rank, so the objective decides.
        trial = rotated(fewer)
        if trial.objective <= point.objective + 0.1 * tol * point.costs.sum():
            trial = descend(loss, penalty, trial, 0.1 * target, _FIRST_STEPS)
            if trial.objective <= point.objective + loss.noise:
                return rotated(trial.D)
    return point


def _without_null_directions(D: np.ndarray, least_energy: float) -> np.ndarray:
    """As many columns as D's rank, with nearly the same DDᴴ, and near D's main columns."""
    energies, directions = np.linalg.eigh(adjoint(D) @ D)
    kept = directions[:, energies > least_energy]
    if kept.shape[1] in (0, D.shape[1]):
        return D[:, : kept.shape[1]]
    main = qr(adjoint(kept), mode="r", pivoting=True)[1][: kept.shape[1]]
    return D @ (kept @ polar(adjoint(kept[main]))[0])
