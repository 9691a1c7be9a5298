"""A proof that the polar is below a level p: A(κ) − S/p² is positive definite for every κ.

Each aⱼ(κ) is bounded from below on an interval of κ by a function that is linear in κ, so a test
at the two ends covers the interval. An interval that fails is cut in two.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from wavefactor.core.linalg import EPSILON
from wavefactor.model.objective import Point
from wavefactor.model.penalty import Penalty
from wavefactor.model.residual import Residual
from wavefactor.solver.dominance import Dominance

# Tangents at the midpoint stay positive while γ·(half-width)² is under this.
_NARROW = 0.25
# After a failure, this many filter widths are passed over: one new column will cover them.
_SKIP = 0.2
# Beside a column, whose polar is 1, a test holds up to a dip of twice level − 1.
_TIGHT_DIP = 1.4


class Prover:
    def __init__(self, penalty: Penalty, residual: Residual, point: Point) -> None:
        self._penalty = penalty
        self._residual = residual
        self._point = point
        self._dominates = Dominance(residual, point).holds

    def failures(self, level: float, margin: float, first_only: bool = False) -> np.ndarray:
        """The κ at which polar < `level` could not be proved. If there is none, it is proved.

        The proof succeeds wherever the polar is below the level by the relative `margin`.
        """
        found = self._failures(level, margin, self._penalty.kappa_range[0])
        return np.array([kappa for _, kappa in islice(found, 1 if first_only else None)])

    def bound(self, guess: float) -> float:
        """A proved upper bound on the polar, from a guess below it.

        It is about 2% too high near 1, and up to 20% far above 1, where the gap is wide anyway.
        """
        residual = self._residual
        ceiling = float(np.sqrt(residual.diagonal.sum() + residual.omitted) + residual.rounding)
        ceiling *= 1 + 8 * EPSILON * len(residual.diagonal)
        level, start = max(guess, 0.01 * min(ceiling, 1)), self._penalty.kappa_range[0]
        while True:
            margin = min(max(0.01, 0.2 * (level - 1)), 0.1)
            level *= 1 + 2 * margin
            if not level < ceiling:
                return ceiling
            # What is proved for a level holds for a higher one, so the proof goes on from there.
            if not (failure := next(self._failures(level, margin, start), None)):
                return level
            start = failure[0]

    def _failures(self, level: float, margin: float, start: float) -> Iterator[tuple[float, float]]:
        """From `start` upwards: where each interval that fails begins, and the κ that failed."""
        gamma = self._penalty.gamma
        proved_dip: dict[float, float] = {}
        resume = -np.inf

        def end_holds(kappa: float, dip: float) -> bool:
            if proved_dip.get(kappa, -1) < dip:
                # A little more than is asked, to serve a next interval that differs by rounding.
                dip *= 1 + 1e-6
                if not self._dominates(self._penalty.diagonal(kappa) - dip, level, margin):
                    return False
                proved_dip[kappa] = dip
            return True

        intervals = [(start, self._penalty.kappa_range[1])]
        while intervals:
            low, high = intervals.pop()
            if high <= resume:
                continue
            # The tangent at the midpoint lies this far below each aⱼ at both ends.
            dip = gamma * (0.5 * (high - low)) ** 2
            if dip >= _NARROW:
                least = self._penalty.least_diagonal(low, high)
                if self._dominates(least, level, margin, small_only=True):
                    continue
            elif self._may_hold(low, high, dip, level) and (
                end_holds(low, dip) and end_holds(high, dip)
            ):
                continue
            cut = low + (high - low) * _first_share(dip, _TIGHT_DIP * (level - 1))
            if dip > margin and low < cut < high:
                intervals += [(cut, high), (low, cut)]
                continue
            yield low, high if proved_dip.get(low, -1) >= dip else low
            resume = high + _SKIP / np.sqrt(gamma) if gamma else np.inf

    def _may_hold(self, low: float, high: float, dip: float, level: float) -> bool:
        """Spares the tests that a fitted column, whose polar is 1, is sure to fail."""
        kappa = self._point.kappa
        if not len(kappa) or level < 1 or dip <= 4 * (level - 1):
            return True
        distance = np.minimum(np.abs(kappa - low), np.abs(kappa - high))
        return dip <= self._penalty.gamma * distance.min() ** 2 + 4 * (level - 1)


def _first_share(dip: float, tight_dip: float) -> float:
    """About a half, so that the pieces end up just short enough for the places that are tight."""
    if not dip > 1.01 * tight_dip > 0:
        return 0.5
    pieces = math.ceil((dip / tight_dip) ** 0.5 - 0.004)
    return pieces // 2 / pieces
