"""The wave penalty dᴴA(κ)d. In the eigenbasis A(κ) is the diagonal aⱼ = 1 + γ(μⱼ − κ)²."""

from dataclasses import dataclass

import numpy as np

from wavefactor.core.linalg import power


@dataclass(frozen=True)
class Penalty:
    spectrum: np.ndarray
    gamma: float
    kappa_limit: float = np.inf

    @property
    def kappa_range(self) -> tuple[float, float]:
        """Every column's best κ lies in here."""
        low, high = self.spectrum.min(), self.spectrum.max()
        return float(min(low, self.kappa_limit)), float(min(high, self.kappa_limit))

    def diagonal(self, kappa: float | np.ndarray) -> np.ndarray:
        """A(κ)'s diagonal; one column for each κ of an array."""
        diagonal = np.subtract.outer(self.spectrum, kappa)
        diagonal *= diagonal
        diagonal *= self.gamma
        diagonal += 1
        return diagonal

    def best_kappa(self, D: np.ndarray) -> np.ndarray:
        """The κ that minimises each column's penalty: the centroid of its spectrum."""
        energy = power(D)
        centroid = self.spectrum @ energy / np.maximum(energy.sum(axis=0), np.finfo(float).tiny)
        return np.minimum(centroid, self.kappa_limit)

    def costs(self, D: np.ndarray) -> np.ndarray:
        """dᴴA(κ)d of each column at its best κ."""
        return np.einsum("ji,ji->i", self.diagonal(self.best_kappa(D)), power(D))
