"""The few waves that explain one band, by a chain of reweighted fits (sparse Bayesian learning).

Each link is the paper's problem at γ → ∞, with each wave's penalty weighted by the link before.
Nothing here depends on the basis, so a plane needs only a basis of its own.
"""

from typing import NamedTuple

import numpy as np

from wavefactor.model.linalg import adjoint, column_inner, power
from wavefactor.model.observations import ScatteredPoints
from wavefactor.model.penalty import Penalty
from wavefactor.model.problem import Problem
from wavefactor.model.record import Record
from wavefactor.solver import fast

_LINKS = 8
_FIRST_NOISE_SHARE, _LEAST_NOISE_SHARE = 0.1, 1e-3
# With eigenvalues one apart, this keeps each column to one wave.
_GAMMA = 1e6
_TOLERANCE = 0.05


class Band(NamedTuple):
    """The variance of each wave and of the noise."""

    powers: np.ndarray
    noise: float

    def precision(self, basis: np.ndarray) -> np.ndarray:
        """The inverse of the sensors' covariance."""
        covariance = (basis * self.powers) @ adjoint(basis)
        return np.linalg.inv(covariance + self.noise * np.eye(len(basis)))

    def amplitudes(self, basis: np.ndarray, spectra: np.ndarray) -> np.ndarray:
        """Waves by frequencies."""
        return self.powers[:, None] * (adjoint(basis) @ (self.precision(basis) @ spectra))


def reweigh(basis: np.ndarray, spectra: np.ndarray) -> Band:
    """The early links. They only set weights, so each takes one step and proves nothing."""
    energy = float(power(spectra).mean())
    image = power(adjoint(basis) @ spectra).mean(axis=1)
    band = Band(image * (energy / image.sum()), _FIRST_NOISE_SHARE * energy)
    for _ in range(_LINKS):
        precision = band.precision(basis)
        residual = precision @ spectra
        pull = power(adjoint(basis) @ residual).mean(axis=1)
        noise_pull = power(residual).mean(axis=1).sum() / precision.trace().real
        band = Band(
            band.powers * np.sqrt(pull / column_inner(basis, precision @ basis)),
            max(_LEAST_NOISE_SHARE * energy, band.noise * np.sqrt(noise_pull)),
        )
    return band


def last_link(basis: np.ndarray, spectra: np.ndarray, band: Band) -> tuple[Band, bool]:
    """The optimum for the weights that `band` sets, and whether it is certified."""
    weights = column_inner(basis, band.precision(basis) @ basis)
    order = np.arange(len(weights), dtype=float)
    problem = Problem(
        Record(spectra), ScatteredPoints(basis / np.sqrt(weights * band.noise), order)
    )
    strengths = band.powers * weights
    # In these units a wave far under 1 is lost in the noise; the solver adds any that it misses.
    start = np.diag(np.sqrt(strengths).astype(complex))[:, strengths > 0.05]
    lam = np.sqrt(band.noise * spectra.shape[1])
    solution = fast.solve(problem, lam, Penalty(order, _GAMMA), start, _TOLERANCE, np.inf)
    powers = power(solution.point.D).sum(axis=1) / weights
    return Band(powers, band.noise), solution.status == "certified"
