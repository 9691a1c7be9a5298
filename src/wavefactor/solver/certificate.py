"""A proof that the polar is below a level p: A(κ) − S/p² is positive definite for every κ.

Each aⱼ(κ) is bounded from below on an interval of κ by a function that is linear in κ, so a test
at the two ends covers the interval. An interval that fails is halved.
"""

from functools import cached_property

import numpy as np

from wavefactor.core.linalg import EPSILON, adjoint, column_inner, eigenvalues_below
from wavefactor.model.objective import Point
from wavefactor.model.penalty import Penalty
from wavefactor.model.residual import Residual
from wavefactor.solver.search import FEW_ROWS, heavy_rows

# Up to this many rows, a test costs less than the two that halving an interval would need.
_FEW_ROWS = 96
_PEAK_ROWS = 128
# Tangents at the midpoint stay positive while γ·(half-width)² is under this.
_NARROW = 0.25
# After a failure, this many filter widths are passed over: one new column will cover them.
_SKIP = 0.05


class Prover:
    def __init__(self, penalty: Penalty, residual: Residual, point: Point) -> None:
        self._penalty = penalty
        self._residual = residual
        self._point = point

    def failures(self, level: float, margin: float, first_only: bool = False) -> np.ndarray:
        """The κ at which polar < `level` could not be proved. If there is none, it is proved.

        The proof succeeds wherever the polar is below the level by the relative `margin`.
        """
        gamma = self._penalty.gamma
        failures: list[float] = []
        proved_dip: dict[float, float] = {}
        resume = -np.inf

        def end_holds(kappa: float, dip: float) -> bool:
            if proved_dip.get(kappa, -1) < dip:
                if not self._dominates(self._penalty.diagonal(kappa) - dip, level, margin):
                    return False
                proved_dip[kappa] = dip
            return True

        intervals = [self._penalty.kappa_range]
        while intervals:
            low, high = intervals.pop()
            if high <= resume:
                continue
            middle = 0.5 * (low + high)
            # The tangent at the midpoint lies this far below each aⱼ at both ends.
            dip = gamma * (0.5 * (high - low)) ** 2
            if dip >= _NARROW:
                spectrum = self._penalty.spectrum
                least = 1 + gamma * (spectrum - np.clip(spectrum, low, high)) ** 2
                if self._dominates(least, level, margin, small_only=True):
                    continue
            elif self._may_hold(low, high, dip, level) and (
                end_holds(low, dip) and end_holds(high, dip)
            ):
                continue
            if dip > margin and low < middle < high:
                intervals += [(middle, high), (low, middle)]
                continue
            failures.append(high if proved_dip.get(low, -1) >= dip else low)
            if first_only:
                break
            resume = high + _SKIP / np.sqrt(gamma) if gamma else np.inf
        return np.array(failures)

    def bound(self, guess: float, margin: float = 0.01) -> float:
        """A proved upper bound on the polar, within about `margin` of it, from a guess below it."""
        ceiling = float(np.sqrt(self._residual.diagonal.sum()) + self._residual.rounding)
        ceiling *= 1 + 8 * EPSILON * len(self._residual.diagonal)
        floor, step = max(guess, np.sqrt(self._residual.diagonal.max()) * margin), 1 + 2 * margin
        while ceiling > floor * (1 + 2.5 * margin):
            level = min(floor * step, np.sqrt(floor * ceiling))
            if len(self.failures(level, margin, first_only=True)):
                floor, step = level, step**2
            else:
                ceiling = level
        return ceiling

    def _may_hold(self, low: float, high: float, dip: float, level: float) -> bool:
        """Spares the tests that a fitted column, whose polar is 1, is sure to fail."""
        kappa = self._point.kappa
        if not len(kappa) or level < 1:
            return True
        distance = np.minimum(np.abs(kappa - low), np.abs(kappa - high))
        return dip <= self._penalty.gamma * distance.min() ** 2 + 4 * (level - 1)

    def _dominates(
        self, diagonal: np.ndarray, level: float, margin: float, small_only: bool = False
    ) -> bool:
        """Whether diag(diagonal) − S/level² is proved positive definite.

        That is ‖w^½ S w^½‖ < 1 for the weights w below. The tests are in order of cost.
        """
        residual = self._residual
        weights = 1 / (level**2 * diagonal)
        limit = 1 - 2 * residual.rounding * np.sqrt(weights.max()) - 16 * EPSILON * len(weights)
        if not limit > 0:
            return False
        weights /= limit
        masses = residual.diagonal * weights
        if (total := masses.sum()) < 1:
            return True
        if not masses.max() < 1:
            return False
        if residual.order <= FEW_ROWS:
            return eigenvalues_below(residual.weighted(np.sqrt(weights)), 1)
        rows = heavy_rows(masses, min(np.sqrt(margin), 0.1))
        is_large = len(rows) > max(_FEW_ROWS, 4 * len(self._point.kappa))
        if is_large and (verdict := self._verdict_by_signals(weights)) is not None:
            return verdict
        if small_only and len(rows) > _FEW_ROWS:
            return False
        return self._holds_by_rows(weights, rows, max(0.0, total - masses[rows].sum()))

    def _holds_by_rows(self, weights: np.ndarray, rows: np.ndarray, rest: float) -> bool:
        """Test the heavy rows, with the others bounded as a block by their trace, `rest`."""
        roots = np.sqrt(weights)
        if len(rows) > 0.7 * self._residual.order:
            return eigenvalues_below(self._residual.weighted(roots), 1)
        block = self._residual.block(rows, roots[rows])
        if eigenvalues_below(block, 1 - rest):
            return True
        if not eigenvalues_below(block, 1):
            return False
        # The Schur complement, which is off by the square of `rest` at most.
        coupling = self._residual.rows(rows)
        coupling[:, rows] = 0
        coupling *= roots / np.sqrt(1 - rest)
        coupling *= roots[rows, None]
        return eigenvalues_below(block + coupling @ adjoint(coupling), 1)

    def _verdict_by_signals(self, weights: np.ndarray) -> bool | None:
        """Split Z in time, into the fitted signals V and a rest that is bounded by its norm.

        At an optimum the signals are exact singular vectors, so the split loses nothing where the
        test is tight. None means that the split cannot tell.
        """
        V = self._split[0]
        weighted = weights[:, None] * V
        block = adjoint(V) @ weighted
        if not eigenvalues_below(block, 1):
            return False
        if (rest := self._rest_bound(weights)) >= 1:
            return None
        if eigenvalues_below(block, 1 - rest):
            return True
        coupling = self._residual.between(weighted) - block @ block
        if eigenvalues_below(block + coupling / (1 - rest), 1):
            return True
        return None if eigenvalues_below(block + coupling, 1) else False

    def _rest_bound(self, weights: np.ndarray) -> float:
        """An upper bound on ‖w^½ (S − VVᴴ) w^½‖."""
        V, diagonal, norm = self._split
        bound = min(weights @ diagonal, weights.max() * norm)
        if bound < 0.3 or len(weights) <= _PEAK_ROWS:
            return bound
        # w is at most a floor plus a peak on a few rows, and norms add.
        order = np.argpartition(weights, -_PEAK_ROWS - 1)
        floor, rows = weights[order[-_PEAK_ROWS - 1]], order[-_PEAK_ROWS:]
        if floor * norm >= min(bound, 1):
            return bound
        roots = np.sqrt(weights[rows] - floor)
        signals = roots[:, None] * V[rows]
        peak = np.linalg.eigvalsh(self._residual.block(rows, roots) - signals @ adjoint(signals))
        return min(bound, floor * norm + peak[-1])

    @cached_property
    def _split(self) -> tuple[np.ndarray, np.ndarray, float]:
        """V = Z·(an orthonormal basis of X), and the diagonal and a proved norm of S − VVᴴ."""
        D = self._point.D / np.sqrt(self._point.costs)
        pull = self._residual.times(D)
        values, vectors = np.linalg.eigh(adjoint(D) @ pull)
        solid = values > 1e-3
        # An eigenvalue that rounding had lowered would take more out of S than it holds.
        error = 16 * EPSILON * (len(D) + len(values)) * self._residual.diagonal.sum()
        error *= np.linalg.norm(D) ** 2
        basis = vectors[:, solid] / np.sqrt(values[solid] + error)
        V = pull @ basis
        diagonal = np.maximum(self._residual.diagonal - column_inner(V.T, V.T), 0)
        if diagonal.sum() < 0.25:
            return V, diagonal, float(diagonal.sum())
        rest = self._residual.deflated(V, D @ basis)
        # Power steps guess the norm from below; only the Cholesky test vouches for it.
        probe = np.random.default_rng(0).standard_normal(len(rest))
        for _ in range(20):
            probe = rest @ (probe / np.linalg.norm(probe))
        guess = float(np.linalg.norm(probe))
        for norm in (1.12 * guess, 1.3 * guess, 2 * guess, 4 * guess + 0.25):
            if eigenvalues_below(rest, norm):
                return V, diagonal, norm
        return V, diagonal, float(diagonal.sum())
