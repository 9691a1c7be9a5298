"""The data term with X eliminated: min over X of ½‖Y − B·D·Xᴴ‖² + ½‖X‖².

The solver works in units where λ = 1, so a loss sees the record times a gain, `scale / λ`.
D holds eigenbasis coefficients. Z is the residual at the best X, and S = BᴴZZᴴB.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wavefactor.core.linalg import EPSILON, adjoint, column_inner, inner
from wavefactor.model.footprint import require_room_for_columns
from wavefactor.model.observations import Observation
from wavefactor.model.residual import FactorResidual, GramResidual, Residual

# Beyond this ‖B‖²‖Y‖²/λ², rounding in YYᴴ would show in the objective's last useful digits.
GRAM_ENERGY_LIMIT = 1e8
_BATCH_VALUES = 2**22


class Evaluation(NamedTuple):
    value: float
    #: S·D, the loss's gradient with its sign changed.
    pull: np.ndarray
    #: ‖xᵢ‖² of each column.
    signal_energy: np.ndarray
    #: dᵢᴴ(I + DDᴴ)⁻¹dᵢ of each column, between 0 and 1.
    leverage: np.ndarray


def ridge_weights(seen: np.ndarray) -> np.ndarray:
    """W = D(I + DᴴD)⁻¹, so that X = YᴴW and Z = Y − WDᴴY."""
    return seen @ np.linalg.inv(np.eye(seen.shape[1]) + adjoint(seen) @ seen)


class Loss(ABC):
    """`observation` is None where the data have been moved into the eigenbasis."""

    def __init__(self, observation: Observation | None, gain: float, energy: float) -> None:
        self._observation = observation
        self._gain = gain
        #: ‖Y‖²
        self.energy = gain**2 * energy
        #: ‖B‖₂. Scaling B is scaling Y, so every threshold applies to ‖B‖·D and ‖B‖·Y.
        self.reach = 1.0 if observation is None else observation.norm

    def seen(self, D: np.ndarray) -> np.ndarray:
        """B·D, up to a unitary map."""
        return D if self._observation is None else self._observation.forward(D)

    def _spectral(self, values: np.ndarray) -> np.ndarray:
        return values if self._observation is None else self._observation.backward(values)

    def _gram_residual(self, S: np.ndarray, energy: float, rounding: float = 0.0) -> Residual:
        """From S at the sensors, summed from terms of this energy."""
        spectral = S if self._observation is None else self._observation.backward_gram(S)
        return GramResidual(spectral, 64 * EPSILON * energy * self.reach**2, rounding)

    @property
    @abstractmethod
    def noise(self) -> float:
        """The size of the rounding error in a value."""

    @abstractmethod
    def evaluate(self, D: np.ndarray) -> Evaluation: ...

    @abstractmethod
    def residual(self, D: np.ndarray) -> Residual: ...


class _LossByProducts(Loss):
    """Needs only products with G = YYᴴ."""

    @property
    def noise(self) -> float:
        return 16 * EPSILON * self.energy

    @abstractmethod
    def _gram_times(self, W: np.ndarray) -> np.ndarray: ...

    def evaluate(self, D: np.ndarray) -> Evaluation:
        seen = self.seen(D)
        W = ridge_weights(seen)
        GW = self._gram_times(W)
        GW *= self._gain**2
        signal_gram = adjoint(W) @ GW
        pull = GW - seen @ signal_gram
        # Second order in the error of W, unlike tr G − tr(DᴴGW).
        value = 0.5 * (self.energy - inner(seen, GW) - inner(seen, pull) + signal_gram.trace().real)
        energies = signal_gram.diagonal().real
        return Evaluation(value, self._spectral(pull), energies, column_inner(seen, W))


class GramLoss(_LossByProducts):
    """Sees the record through G = YYᴴ alone, so the number of times drops out."""

    def __init__(self, G: np.ndarray, observation: Observation | None, gain: float) -> None:
        super().__init__(observation, gain, float(G.trace().real))
        self._G = G

    def _gram_times(self, W: np.ndarray) -> np.ndarray:
        return self._G @ W

    def residual(self, D: np.ndarray) -> Residual:
        seen = self.seen(D)
        W = ridge_weights(seen)
        GW = self._G @ W
        half = GW - 0.5 * seen @ (adjoint(W) @ GW)
        S = np.hstack([half, seen]) @ adjoint(np.hstack([-seen, -half]))
        S += self._G
        S *= self._gain**2
        return self._gram_residual(S, self.energy)


class FactorLoss(Loss):
    """Works from any F with FFᴴ = YYᴴ, and never forms a matrix larger than it."""

    def __init__(self, F: np.ndarray, observation: Observation | None, gain: float) -> None:
        super().__init__(observation, gain, inner(F, F))
        self._F = F
        self._rounding = 64 * EPSILON * np.sqrt(self.energy) * self.reach

    @property
    def noise(self) -> float:
        return 64 * EPSILON * np.sqrt(self.energy * self._F.size) / self.reach

    def _signals(self, seen: np.ndarray, W: np.ndarray) -> np.ndarray:
        """Xᴴ over the gain."""
        signals = adjoint(W) @ self._F
        if self.energy * self.reach**2 > GRAM_ENERGY_LIMIT:
            # One step of refinement: S·D magnifies the error of X by ‖D‖².
            slope = adjoint(seen) @ self._misfit(seen, signals) - signals
            signals += slope - adjoint(W) @ (seen @ slope)
        return signals

    def _misfit(self, seen: np.ndarray, signals: np.ndarray) -> np.ndarray:
        """Z over the gain."""
        misfit = -seen @ signals
        misfit += self._F
        return misfit

    def evaluate(self, D: np.ndarray) -> Evaluation:
        seen = self.seen(D)
        W = ridge_weights(seen)
        signals = self._signals(seen, W)
        misfit = self._misfit(seen, signals)
        square = self._gain**2
        energies = square * column_inner(signals.T, signals.T)
        value = 0.5 * (square * inner(misfit, misfit) + energies.sum())
        pull = self._spectral(square * (misfit @ adjoint(signals)))
        return Evaluation(value, pull, energies, column_inner(seen, W))

    def residual(self, D: np.ndarray) -> Residual:
        seen = self.seen(D)
        Z = self._misfit(seen, self._signals(seen, ridge_weights(seen)))
        Z *= self._gain
        if len(Z) <= Z.shape[1]:
            return self._gram_residual(Z @ adjoint(Z), inner(Z, Z), self._rounding)
        return FactorResidual(self._spectral(Z), self._rounding)


class TallLoss(_LossByProducts, FactorLoss):
    """For more positions than times: G is applied as F·Fᴴ, and never formed."""

    def _gram_times(self, W: np.ndarray) -> np.ndarray:
        return self._F @ adjoint(adjoint(W) @ self._F)

    @cached_property
    def _spectral_factor(self) -> np.ndarray:
        return self._spectral(self._F)

    def residual(self, D: np.ndarray) -> Residual:
        """Only the fitted columns are transformed anew."""
        seen = self.seen(D)
        Z = -self._spectral(seen) @ (adjoint(ridge_weights(seen)) @ self._F)
        Z += self._spectral_factor
        Z *= self._gain
        return FactorResidual(Z, self._rounding)


class MaskedLoss(FactorLoss):
    """Leaves out scattered missing samples. Each time has its own ridge problem for X."""

    def __init__(self, Y: np.ndarray, observation: Observation, gain: float) -> None:
        self._known = (~np.isnan(Y)).astype(float)
        super().__init__(np.where(self._known, Y, 0), observation, gain)

    def _signals(self, seen: np.ndarray, W: np.ndarray) -> np.ndarray:
        count = seen.shape[1]
        signals = adjoint(seen) @ self._F
        if not count:
            return signals
        require_room_for_columns(count, count * len(seen), seen.dtype)
        products = (seen.conj()[:, :, None] * seen[:, None, :]).reshape(len(seen), -1)
        step = max(1, _BATCH_VALUES // count**2)
        for start in range(0, signals.shape[1], step):
            times = slice(start, start + step)
            normal = (self._known[:, times].T @ products).reshape(-1, count, count)
            normal += np.eye(count)
            signals[:, times] = np.linalg.solve(normal, signals[:, times].T[..., None])[..., 0].T
        return signals

    def _misfit(self, seen: np.ndarray, signals: np.ndarray) -> np.ndarray:
        misfit = super()._misfit(seen, signals)
        misfit *= self._known
        return misfit

    def signals(self, D: np.ndarray) -> np.ndarray:
        seen = self.seen(D)
        return self._gain * self._signals(seen, ridge_weights(seen))
