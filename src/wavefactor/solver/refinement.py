"""The local work of one pass: rotate, descend, and prune columns that the fit can do without."""

import numpy as np

from wavefactor.core.linalg import column_inner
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

    def rotated(D: np.ndarray, least_energy: float = -np.inf) -> Point:
        D = rotate(penalty, D, least_energy)
        # Merging leaves empty columns, which have no κ.
        return evaluate(
            loss, penalty, D.compress(column_inner(D, D) > 1e-9 * tol / loss.reach**2, axis=1)
        )

    steps = min(_MOST_STEPS, max(_FIRST_STEPS, 10 * passes))
    point = rotated(descend(loss, penalty, rotated(D), target, steps).D)
    trial = rotated(point.D, 0.1 * tol / loss.reach**2)
    is_near = trial.objective <= point.objective + 0.1 * tol * point.costs.sum()
    if trial.D.shape[1] < point.D.shape[1] and is_near:
        trial = descend(loss, penalty, trial, 0.1 * target, _FIRST_STEPS)
        if trial.objective <= point.objective + loss.noise:
            return rotated(trial.D)
    return point
