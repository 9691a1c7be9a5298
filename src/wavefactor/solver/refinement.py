"""The local work of one pass: rotate, prune columns that the fit can do without, and descend."""

import numpy as np

from wavefactor.core.linalg import column_inner
from wavefactor.model.losses import Loss
from wavefactor.model.objective import Point, evaluate
from wavefactor.model.penalty import Penalty
from wavefactor.solver.descent import descend
from wavefactor.solver.rotation import rotate
from wavefactor.solver.solution import Pass

_STEPS_PER_PASS = 5
_MOST_STEPS = 100
_SINGLE_PRECISION_PASSES = 8


def refine(
    loss: Loss, penalty: Penalty, D: np.ndarray, tol: float, history: list[Pass], rounds: int = 2
) -> Point:
    """Lower the objective from D, which holds the columns that the last pass has added.

    Early passes get few steps, since their columns will change; a hard problem gets more.
    """
    last = history[-1]
    steps = min(_MOST_STEPS, _STEPS_PER_PASS * (len(history) + 1))
    # Descend only as far as the next columns will leave standing.
    target = max(0.1 * tol, min(0.1 * (last.polar - 1), max(0.01, tol)))
    weak = 0.1 * tol / loss.reach**2

    def pruned(point: Point, spare: float = 0.0) -> Point:
        """Rotated, and without its weakest directions unless they are worth more than `spare`."""
        for least_energy in (weak, -np.inf):
            D = rotate(penalty, point.D, least_energy)
            is_whole = D.shape == point.D.shape
            # Merging leaves empty columns, which have no κ.
            D = D.compress(column_inner(D, D) > 1e-8 * weak, axis=1)
            turned = evaluate(loss, penalty, D)
            if is_whole or turned.objective <= point.objective + spare + loss.noise:
                break
        return turned

    point = evaluate(loss, penalty, D)
    # Far from the optimum the new columns overlap, and half of their gain may go to pruning.
    point = pruned(point, 0.5 * (last.objective - point.objective) * (last.polar > 1 + 10 * tol))
    for _ in range(rounds):
        moved = descend(
            loss, penalty, point, target, steps, len(history) < _SINGLE_PRECISION_PASSES
        )
        if moved is point:
            break
        point = pruned(moved)
    return point
