"""The objective as a function of D alone, in units where λ = 1, and its duality gap."""

from dataclasses import dataclass

import numpy as np

from wavefactor.core.linalg import column_inner
from wavefactor.model.losses import Evaluation, Loss
from wavefactor.model.penalty import Penalty


@dataclass(frozen=True)
class Point:
    """D, with X and κ at their best for it."""

    D: np.ndarray
    kappa: np.ndarray
    #: A(κᵢ)'s diagonal, a column for each column of D.
    stiffness: np.ndarray
    costs: np.ndarray
    loss: Evaluation
    gradient: np.ndarray

    @property
    def objective(self) -> float:
        return float(self.loss.value + 0.5 * self.costs.sum())

    @property
    def stationarity(self) -> float:
        """The worst column's defect in S·d = A·d, on the scale of the polar."""
        defects = column_inner(self.gradient, self.gradient / self.stiffness) / self.costs
        return float(np.sqrt(defects.max(initial=0)))

    @property
    def polar_floor(self) -> float:
        """The lower bound on the polar that D's own columns give."""
        return float(np.sqrt((self.loss.signal_energy / self.costs).max(initial=0)))

    def gap(self, polar: float) -> float:
        """The relative duality gap, given an upper bound on the polar.

        U = Z / max(1, polar) is dual feasible, and ⟨Y, Z⟩ = ‖Z‖² + ‖X‖² at the best X.
        """
        if self.objective == 0:
            return 0.0
        shrink = 1 / max(1.0, polar)
        signal = self.loss.signal_energy.sum()
        misfit = 2 * self.loss.value - signal
        gap = 0.5 * misfit * (1 - shrink) ** 2 + 0.5 * (signal + self.costs.sum()) - shrink * signal
        return max(0.0, float(gap / self.objective))


def evaluate(loss: Loss, penalty: Penalty, D: np.ndarray) -> Point:
    kappa = penalty.best_kappa(D)
    stiffness = penalty.diagonal(kappa)
    evaluation = loss.evaluate(D)
    gradient = stiffness * D
    costs = column_inner(D, gradient)
    gradient -= evaluation.pull
    return Point(D, kappa, stiffness, costs, evaluation, gradient)
