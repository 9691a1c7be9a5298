"""The choice of γ and λ from the data."""

import numpy as np

from wavefactor.model.linalg import adjoint
from wavefactor.model.problem import Problem


class Tuner:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        Y = np.nan_to_num(problem.record.whole())
        self._shape = Y.shape
        gram = Y @ adjoint(Y) if len(Y) <= Y.shape[1] else adjoint(Y) @ Y
        values = np.sqrt(np.abs(np.linalg.eigvalsh(gram))) * problem.record.scale
        self._largest = values.max()
        self.noise_level = float(np.median(values) / np.sqrt(max(Y.shape) - min(Y.shape) / 3))

    def gamma(self) -> float:
        return (self._shape[0] / 30) ** 4

    def lam(self, gamma: float) -> float:
        edge = self.noise_level * (np.sqrt(self._shape).sum() + 2)
        return float(max(edge, 1e-2 * self._largest)) or 1.0
