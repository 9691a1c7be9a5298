"""A shape is a field at one frequency, so the certified solver can rid it of noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.model.observations import Observation
from wavefactor.model.penalty import Penalty
from wavefactor.model.problem import Problem
from wavefactor.model.record import Record
from wavefactor.solver import fast

_FEWEST_SENSORS = 8
# As a share of a shape's energy. Less noise than this is not worth the solver's time.
_NEGLIGIBLE = 2e-5
# How far the energy of noise may exceed its mean, in standard deviations.
_DEVIATIONS = 4
_TOL, _MOST_COLUMNS = 0.05, 16
_GAMMA_STEP = 100.0
# The largest tenth of a random shape's coefficients hold 44% of its energy.
_WAVELIKE = 0.6


class _Trial(NamedTuple):
    risk: float
    field: np.ndarray


@dataclass(frozen=True, eq=False)
class Smoother:
    observation: Observation
    #: Where the search for each shape's γ starts, or the γ to use if it `is_fixed`.
    gamma: float
    is_fixed: bool
    kappa_limit: float = np.inf

    def smooth(
        self, raw: np.ndarray, deviations: np.ndarray, waves: np.ndarray | None
    ) -> tuple[np.ndarray, bool]:
        """A unit shape with NaN at missing positions, and the standard deviation at each.

        `waves` are those of its wavenumber. Where they leave only noise, nothing can do better.
        Gives the shape, with NaN where it could not be filled, and whether the solver took part.
        """
        seen = ~np.isnan(raw)
        count, noise = seen.sum(), float(np.median(deviations[seen]))
        if count < _FEWEST_SENSORS or not noise > 0:
            return raw, False
        variances = np.maximum(deviations, noise) ** 2
        if waves is not None and len(waves) == len(raw) > 2 * waves.shape[1] and not self.is_fixed:
            field = waves @ np.linalg.lstsq(waves, raw)[0]
            if np.sum(power(raw - field) / variances) < count + _DEVIATIONS * np.sqrt(count):
                return _with_own_part(field, raw, variances), False
        if noise**2 * count < _NEGLIGIBLE:
            return raw, False
        problem = Problem(Record(raw[:, None] / noise), self.observation)
        energies = np.sort(power(problem.observation.backward(raw[seen, None])[:, 0]))[::-1]
        if energies[: len(energies) // 10 + 1].sum() < _WAVELIKE * energies.sum():
            return raw, False
        best = self._best_trial(problem, raw[seen] / noise)
        if not best.risk < count:
            return raw, False
        return _with_own_part(noise * best.field, raw, variances), True

    def _best_trial(self, problem: Problem, values: np.ndarray) -> _Trial:
        """Step γ up, or else down, for as long as the estimated error falls."""
        best = self._trial(problem, values, self.gamma)
        spectrum = self.observation.spectrum
        highest = _GAMMA_STEP / spectrum[spectrum > 1e-12].min(initial=4) ** 2
        for factor in () if self.is_fixed else (_GAMMA_STEP, 1 / _GAMMA_STEP):
            gamma, first = self.gamma * factor, best
            while (
                1 <= gamma <= highest
                and (trial := self._trial(problem, values, gamma)).risk < best.risk
            ):
                best, gamma = trial, gamma * factor
            if best is not first:
                break
        return best

    def _trial(self, problem: Problem, values: np.ndarray, gamma: float) -> _Trial:
        """The fit at unit noise, with Mallows's estimate of its squared error."""
        spectrum = self.observation.spectrum
        penalty, density = Penalty(spectrum, gamma, self.kappa_limit), len(values) / len(spectrum)
        passed = (
            (1 / penalty.diagonal(np.quantile(spectrum, [0, 0.02, 0.1, 0.5]))).sum(axis=0).max()
        )
        lam = self.observation.norm * (np.sqrt(density * passed) + 2.5 * np.sqrt(min(density, 1)))
        none = np.zeros((len(spectrum), 0), values.dtype)
        solution = fast.solve(problem, lam, penalty, none, _TOL, _MOST_COLUMNS)
        D, kappa = solution.point.D, solution.point.kappa
        if solution.status != "certified" or not D.shape[1]:
            return _Trial(np.inf, values)
        X = problem.signals(D, lam)[0]
        columns, sensors = self.observation.forward(D), problem.record.sensors
        field = columns @ np.linalg.lstsq(columns[sensors], values, rcond=1e-6)[0]
        # The fit is a ridge regression, whose prior variances the columns give.
        prior = (1 / penalty.diagonal(kappa)) @ power(X)
        freedom = min(density, 1) * np.sum(prior / (1 + prior)) + 2 * len(X)
        return _Trial(power(values - field[sensors]).sum() + 2 * freedom - len(values), field)


def _with_own_part(field: np.ndarray, raw: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """What a fit leaves beyond the noise is the shape's own (James and Stein, 1961)."""
    excess = max(np.nanmean(power(raw - field) / variances) - 1, 0) * variances.min()
    return field + np.nan_to_num(raw - field) * excess / (excess + variances)
