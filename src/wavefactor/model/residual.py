"""S = ZZᴴ, with Z the residual over λ in the eigenbasis: all that the polar depends on."""

from abc import ABC, abstractmethod

import numpy as np

from wavefactor.model.linalg import adjoint, column_inner


class Residual(ABC):
    diagonal: np.ndarray
    #: An allowance for the rounding error in S, as a spectral norm.
    rounding: float

    @abstractmethod
    def times(self, vectors: np.ndarray) -> np.ndarray:
        """S·vectors."""

    @abstractmethod
    def rows(self, index: np.ndarray) -> np.ndarray:
        """S[index, :]."""

    @abstractmethod
    def block(self, index: np.ndarray) -> np.ndarray:
        """S[index, index], as a new array."""

    @abstractmethod
    def deflated(self, V: np.ndarray, Q: np.ndarray) -> np.ndarray:
        """The smallest matrix with the non-zero eigenvalues of S − VVᴴ, for V = S·Q."""

    def weighted(self, index: np.ndarray, roots: np.ndarray) -> np.ndarray:
        """A matrix with the non-zero eigenvalues of roots·S[index, index]·roots."""
        block = self.block(index)
        block *= roots
        block *= roots[:, None]
        return block


class GramResidual(Residual):
    def __init__(self, S: np.ndarray, rounding: float) -> None:
        self._S = S
        self.diagonal = np.maximum(S.diagonal().real, 0)
        self.rounding = rounding

    def times(self, vectors: np.ndarray) -> np.ndarray:
        return self._S @ vectors

    def rows(self, index: np.ndarray) -> np.ndarray:
        return self._S[index]

    def block(self, index: np.ndarray) -> np.ndarray:
        return self._S.take(index[:, None] * len(self._S) + index)

    def deflated(self, V: np.ndarray, Q: np.ndarray) -> np.ndarray:
        return self._S - V @ adjoint(V)


class FactorResidual(Residual):
    """Holds Z alone, for records with more positions than times."""

    def __init__(self, Z: np.ndarray, rounding: float) -> None:
        self._Z = Z
        self.diagonal = column_inner(Z.T, Z.T)
        self.rounding = rounding

    def times(self, vectors: np.ndarray) -> np.ndarray:
        return self._Z @ adjoint(adjoint(vectors) @ self._Z)

    def rows(self, index: np.ndarray) -> np.ndarray:
        return adjoint(self._Z @ adjoint(self._Z[index]))

    def block(self, index: np.ndarray) -> np.ndarray:
        rows = self._Z[index]
        return rows @ adjoint(rows)

    def deflated(self, V: np.ndarray, Q: np.ndarray) -> np.ndarray:
        rest = V @ (adjoint(Q) @ self._Z)
        rest -= self._Z
        return adjoint(rest) @ rest

    def weighted(self, index: np.ndarray, roots: np.ndarray) -> np.ndarray:
        if len(index) <= self._Z.shape[1]:
            return super().weighted(index, roots)
        rows = self._Z[index]
        rows *= roots[:, None]
        return adjoint(rows) @ rows
