"""The outer loop: search the polar, add columns, descend, and stop on a proof."""

import os
import numpy as np

from wavefactor.model.linalg import column_inner
from wavefactor.model.problem import Problem
from wavefactor.model.objective import Point, evaluate
from wavefactor.model.penalty import Penalty
from wavefactor.solver.certificate import Prover
from wavefactor.solver.columns import reweigh
from wavefactor.solver.descent import descend
from wavefactor.solver.rotation import rotate
from wavefactor.solver.search import coarse_grid, search
from wavefactor.solver.solution import Pass, Solution, Status, proof_level

MAX_PASSES = 200
_STEPS = int(os.environ.get("STEPS", 30))


def solve(
    problem: Problem, lam: float, penalty: Penalty, D: np.ndarray, tol: float, max_columns: float
) -> Solution:
    """Minimise the objective from the start D, which may have no columns."""
    level, margin = proof_level(tol)
    threshold = 1 + 0.4 * tol
    loss = problem.loss(lam)
    point = evaluate(loss, penalty, D)
    history: list[Pass] = []
    status: Status = "stopped"
    while True:
        count = point.D.shape[1]
        residual = loss.residual(point.D)
        prover = Prover(penalty, residual, point)
        found = search(penalty, residual, coarse_grid(penalty, residual), threshold, False)
        peak = max(found.peak, point.polar_floor)
        if peak <= level and point.gap(level) <= tol:
            failures = prover.failures(level, margin)
            if not len(failures):
                history.append(Pass(point.objective, level, count))
                return Solution.of(point, level, "certified", history)
            found = search(penalty, residual, failures, threshold, True)
            peak = max(peak, found.peak)
            if os.environ.get("V"):
                print("   fail", len(failures))
        history.append(Pass(point.objective, peak, count))
        if os.environ.get("V"):
            print(
                len(history),
                point.objective,
                peak,
                count,
                found.columns.shape[1],
                point.stationarity,
            )
        if (
            count >= max_columns
            and len(history) > 1
            and history[-2].objective - point.objective < 1e-3 * tol * point.objective
            and history[-2].n_columns == count
        ):
            status = "capped"
            break
        if len(history) >= MAX_PASSES:
            break
        D = reweigh(loss, penalty, point.D, residual, found.columns, max_columns - count, threshold)
        del residual, prover
        target = max(0.1 * tol, min(0.03 * (peak - 1), 0.01))
        point = descend(loss, penalty, evaluate(loss, penalty, _tidy(penalty, D)), target, _STEPS)
        D = _tidy(penalty, point.D)
        point = evaluate(loss, penalty, D)
    polar = prover.bound(peak, 0.01)
    return Solution.of(point, polar, status, history)


def _tidy(penalty: Penalty, D: np.ndarray) -> np.ndarray:
    D = rotate(penalty, D, 2)
    return np.ascontiguousarray(D[:, column_inner(D, D) > 1e-9])
