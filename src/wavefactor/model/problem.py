"""A record with its sensors, and the form of the loss that suits them."""

from functools import cached_property

import numpy as np

from wavefactor.core.linalg import adjoint
from wavefactor.model.footprint import require_room_for_columns, require_room_for_record
from wavefactor.model.losses import (
    GRAM_ENERGY_LIMIT,
    FactorLoss,
    GramLoss,
    Loss,
    MaskedLoss,
    TallLoss,
    ridge_weights,
)
from wavefactor.model.observations import Observation
from wavefactor.model.record import Record


class Problem:
    """One pass over the data serves every γ and λ."""

    def __init__(self, record: Record, observation: Observation) -> None:
        require_room_for_record(
            len(record.sensors),
            record.n_times,
            len(observation.spectrum),
            record.dtype,
            record.has_gaps,
        )
        self.record = record
        self.observation = observation.select(record.sensors)
        self._remaining = None if self.observation.is_unitary else self.observation
        self._is_tall = len(record.sensors) > record.n_times

    @cached_property
    def _gram(self) -> np.ndarray:
        gram = self.record.gram
        return gram if self._remaining else self.observation.backward_gram(gram)

    @cached_property
    def _factor(self) -> np.ndarray:
        factor = self.record.whole() if self._is_tall else self.record.triangular_factor()
        return np.ascontiguousarray(
            factor if self._remaining else self.observation.backward(factor)
        )

    def _gain(self, lam: float) -> float:
        """From the record's units to those where λ = 1. A record of zeros has none."""
        return self.record.scale / lam if self.record.peak else 1.0

    def loss(self, lam: float) -> Loss:
        gain = self._gain(lam)
        if self.record.has_gaps:
            return MaskedLoss(self.record.whole(), self.observation, gain)
        loss = (
            TallLoss(self._factor, self._remaining, gain)
            if self._is_tall
            else GramLoss(self._gram, self._remaining, gain)
        )
        if loss.energy * loss.reach**2 <= GRAM_ENERGY_LIMIT:
            return loss
        return FactorLoss(self._factor, self._remaining, gain)

    def signals(self, D: np.ndarray, lam: float) -> np.ndarray:
        """The best X for D, with Y/λ ≈ B·D·Xᵀ."""
        gain = self._gain(lam)
        if self.record.has_gaps:
            return MaskedLoss(self.record.whole(), self.observation, gain).signals(D).T
        require_room_for_columns(D.shape[1], 3 * self.record.n_times, self.record.dtype)
        weights = adjoint(ridge_weights(self.observation.forward(D))) * gain
        return np.hstack([weights @ block for block in self.record.blocks()]).T
