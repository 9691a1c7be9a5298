"""The outer loop: search the polar, add columns, descend, and end on a proof."""

import numpy as np

from wavefactor.model.objective import evaluate
from wavefactor.model.penalty import Penalty
from wavefactor.model.problem import Problem
from wavefactor.solver.certificate import Prover
from wavefactor.solver.columns import reweigh
from wavefactor.solver.refinement import refine
from wavefactor.solver.search import coarse_grid, search
from wavefactor.solver.solution import Pass, Solution, Status, proof_level

MAX_PASSES = 200
_FIRST_COLUMNS_WITH_GAPS = 12


def solve(
    problem: Problem, lam: float, penalty: Penalty, D: np.ndarray, tol: float, max_columns: float
) -> Solution:
    """Minimise the objective from the start D, which may have no columns."""
    loss = problem.loss(lam)
    level, margin = proof_level(tol)
    # Under level − margin, so that whatever fails the proof is worth adding.
    threshold = 1 + 0.4 * tol
    point = evaluate(loss, penalty, D)
    history: list[Pass] = []
    while True:
        count = point.D.shape[1]
        residual = loss.residual(point.D)
        found = search(penalty, residual, coarse_grid(penalty, residual), threshold, thorough=False)
        peak = max(found.peak, point.polar_floor)
        if peak <= level and point.gap(level) <= tol:
            failures = Prover(penalty, residual, point).failures(level, margin)
            if not len(failures):
                history.append(Pass(point.objective, level, count))
                return Solution.of(point, level, "certified", history)
            found = search(penalty, residual, failures, threshold, thorough=True)
            peak = max(peak, found.peak)
        history.append(Pass(point.objective, peak, count))
        if status := _dead_end(history, tol, max_columns):
            return Solution.of(point, Prover(penalty, residual, point).bound(peak), status, history)
        budget = max_columns - count
        if problem.record.has_gaps:
            # Until the strong modes fill them, gaps pass for noise that takes many columns.
            budget = min(budget, max(count, _FIRST_COLUMNS_WITH_GAPS))
        D = reweigh(loss, penalty, point.D, residual, found.columns, budget, threshold)
        del residual  # As large as the data, for a long scan.
        # Descend only as far as the next columns will leave standing.
        target = max(0.1 * tol, min(0.03 * (peak - 1), 0.01))
        point = refine(loss, penalty, D, target, tol, passes=len(history))


def _dead_end(history: list[Pass], tol: float, max_columns: float) -> Status | None:
    """Why to give up, if the last passes gained nothing or too many have run."""
    last = history[-1]
    is_full = last.n_columns >= max_columns
    if is_full and len(history) > 1 and history[-2].n_columns >= max_columns:
        gain = history[-2].objective - last.objective
        # Near the level, a fit that fills the cap exactly may yet be certified.
        if gain <= (1e-2 * tol if last.polar > 1 + 10 * tol else 1e-2 * tol**2) * last.objective:
            return "capped"
    is_stuck = len(history) > 5 and history[-6].objective <= last.objective
    if is_stuck or len(history) >= MAX_PASSES:
        return "capped" if is_full else "stopped"
    return None
