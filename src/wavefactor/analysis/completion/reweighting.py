"""The few waves in each tile, by sparse Bayesian learning (Wipf and Rao, IEEE TSP 55, 2007)."""

from dataclasses import dataclass

import numpy as np

from wavefactor.analysis.completion.tiles import pool
from wavefactor.analysis.one_way import one_way_waves, wavenumber_grid
from wavefactor.core.linalg import power

_LINKS = 14
_LEAST_NOISE_SHARE = 1e-3
# A wave must explain this much more than chance would, or it fades.
_PRICE = 1.1
# A sensor's own noise level moves slowly, or it would take up the misfit of the early links.
_GAIN_STEP = 0.15
_TINY = 1e-100


@dataclass(frozen=True)
class Variances:
    """Those of each wave and of the noise, in each tile."""

    steps: np.ndarray
    #: The steps over which a wave keeps its phase. In a real medium it is finite.
    reach: float
    #: Bands by slots by wavenumbers.
    waves: np.ndarray
    #: Bands by slots by sensors.
    noise: np.ndarray

    def covariance(self, steps: np.ndarray) -> np.ndarray:
        """Of the waves at `steps` with those at the sensors."""
        return _mix(self.waves, _patterns(steps, self.steps, self.reach))

    def precision(self) -> np.ndarray:
        """The inverse of the sensors' covariance."""
        return _invert(self.covariance(self.steps), self.noise)


def reweigh(tiles: np.ndarray, steps: np.ndarray, reach: float) -> Variances:
    patterns = _patterns(steps, steps, reach)
    energy = pool(power(tiles).mean(axis=(2, 3)))[..., None]
    energy += 1e-12 * energy.max(initial=0) + _TINY
    waves = pool(_match(_scatter(tiles), patterns)) + _TINY
    waves *= energy / waves.sum(axis=2, keepdims=True)
    level, gains = energy, np.ones(len(steps))
    for _ in range(_LINKS):
        noise = level * gains
        precision = _invert(_mix(waves, patterns), noise)
        residual = precision @ tiles
        found = pool(waves * _match(_scatter(residual), patterns))
        waves *= np.sqrt(found / (_PRICE * pool(waves * _match(precision, patterns)) + _TINY))
        found = noise * power(residual).mean(axis=3)
        expected = noise * np.einsum("...ii->...i", precision).real
        change = pool(found.sum(axis=2)) / pool(expected.sum(axis=2))
        level = np.maximum(level * np.sqrt(change[..., None]), _LEAST_NOISE_SHARE * energy)
        gains *= ((1 + found.sum(axis=(0, 1))) / (1 + expected.sum(axis=(0, 1)))) ** _GAIN_STEP
        gains = (gains / np.median(gains)).clip(0.1)
    return Variances(steps, reach, waves, level * gains)


def _patterns(steps: np.ndarray, sensors: np.ndarray, reach: float) -> np.ndarray:
    """Each wave's covariance at unit power: waves by `steps` by `sensors`."""
    lags = np.subtract.outer(steps, sensors)
    waves = one_way_waves(wavenumber_grid(np.ptp(sensors)), lags).reshape(-1, *lags.shape)
    return waves * np.exp(-0.5 * (lags / reach) ** 2)


def _mix(powers: np.ndarray, patterns: np.ndarray) -> np.ndarray:
    mixed = powers.reshape(-1, len(patterns)) @ _as_real(patterns)
    return mixed.view(complex).reshape(*powers.shape[:2], *patterns.shape[1:])


def _match(matrices: np.ndarray, patterns: np.ndarray) -> np.ndarray:
    """The trace of each matrix times each pattern."""
    traces = _as_real(matrices) @ _as_real(patterns).T
    return traces.reshape(*matrices.shape[:2], len(patterns)).clip(0)


def _as_real(matrices: np.ndarray) -> np.ndarray:
    """A row of real numbers for each matrix, since real products cost half as much."""
    return matrices.reshape(-1, matrices.shape[-2] * matrices.shape[-1]).view(float)


def _scatter(tiles: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(tiles @ (tiles.conj().swapaxes(2, 3) / tiles.shape[3]))


def _invert(covariance: np.ndarray, noise: np.ndarray) -> np.ndarray:
    np.einsum("...ii->...i", covariance)[...] += noise
    return np.linalg.inv(covariance)
