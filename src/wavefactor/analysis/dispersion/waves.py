"""The waves at each frequency, off the grid.

Fields are frequencies by sensors, with NaN for a missing value, and are fitted all at once.
"""

from typing import NamedTuple

import numpy as np

from wavefactor.analysis.one_way import one_way_waves, wavenumber_grid
from wavefactor.core.linalg import power

MOST_WAVES, SENSORS_PER_WAVE = 6, 4
_STEPS = 15
# What a wave, and its decay, must add to the log-likelihood, beyond the luck of the search.
_WAVE_PRICE, _DECAY_PRICE = 4.0, 2.0
# Close waves that mostly cancel are mimicking an uneven amplitude.
_MOST_CANCELLATION = 4.0
_MOST_NEPERS = 8.0
# A misfit under this share is what the refinement leaves, and no further wave.
_LEAST_MISFIT_SHARE = 1e-6


class Waves(NamedTuple):
    #: Frequencies by waves, in radians a step; NaN for none. The imaginary part is the growth.
    wavenumbers: np.ndarray
    #: Root mean squares along the line.
    amplitudes: np.ndarray
    #: At each frequency, the share of the energy that the waves leave.
    misfits: np.ndarray


def find_waves(steps: np.ndarray, fields: np.ndarray) -> Waves:
    """The waves that pay their price."""
    counts = np.isfinite(fields).sum(axis=1)
    grid, split = wavenumber_grid(np.ptp(steps)), 0.5 * np.pi / np.ptp(steps)
    search = one_way_waves(steps, grid).conj()
    best = np.full((len(fields), MOST_WAVES), np.nan, complex)
    best_scores = np.zeros(len(fields))
    for decays in (False, True):
        prices = np.log(counts) + _WAVE_PRICE + decays * _DECAY_PRICE
        rows, k = np.arange(len(fields)), np.zeros((len(fields), 0), complex)
        for size in range(1, MOST_WAVES + 1):
            has_room = counts[rows] >= SENSORS_PER_WAVE * size
            is_promising = size <= np.isfinite(best[rows]).sum(axis=1) + 2
            rows, k = rows[has_room & is_promising], k[has_room & is_promising]
            parts, residual = _fit(steps, fields[rows], k)
            starts = [np.c_[k, grid[power(residual @ search).argmax(axis=1)]]]
            if size > 1:
                ordered = np.take_along_axis(k, power(parts).sum(axis=1).argsort(axis=1), axis=1)
                starts.append(np.c_[ordered[:, :-1], ordered[:, -1:] + np.array([-split, split])])
            trials = np.array([polish(steps, fields[rows], start, decays) for start in starts])
            misfits = np.array([_honest_misfits(steps, fields[rows], trial) for trial in trials])
            k = trials[misfits.argmin(axis=0), np.arange(len(rows))]
            shares = misfits.min(axis=0).clip(_LEAST_MISFIT_SHARE)
            scores = -(counts[rows] - size) * np.log(shares) - size * prices[rows]
            wins = scores > best_scores[rows]
            best[rows[wins]] = np.nan
            best[rows[wins], :size], best_scores[rows[wins]] = k[wins], scores[wins]
    return measure(steps, fields, best)


def measure(
    steps: np.ndarray, fields: np.ndarray, wavenumbers: np.ndarray, ridge: np.ndarray | float = 0.0
) -> Waves:
    """The amplitudes of given waves. `ridge` keeps two that nearly coincide from cancelling."""
    parts, residual = _fit(steps, fields, wavenumbers, ridge)
    amplitudes = np.sqrt(power(parts).sum(axis=1) / np.isfinite(fields).sum(axis=1, keepdims=True))
    misfits = power(residual).sum(axis=1) / np.nansum(power(fields), axis=1)
    return Waves(wavenumbers, amplitudes, misfits)


def polish(steps: np.ndarray, fields: np.ndarray, start: np.ndarray, decays: bool) -> np.ndarray:
    """Gauss-Newton on the wavenumbers, with the amplitudes projected out."""
    k, span = start.astype(complex), np.ptp(steps)
    rows, reach = np.arange(len(k)), np.full(len(k), 1 / span)
    parts, residual = _fit(steps, fields, k)
    for _ in range(_STEPS):
        slopes = -1j * steps[:, None] * parts
        slopes -= parts @ _solve(_gram(parts, parts), _gram(parts, slopes))
        normal, pull = _gram(slopes, slopes), _gram(slopes, residual[..., None])
        change = _solve(*((normal, pull) if decays else (normal.real, pull.real)))[..., 0]
        length = np.abs(change).max(axis=1)
        moves = np.minimum(length, reach[rows]) * span > 1e-3
        rows, change, length, parts, residual = (
            array[moves] for array in (rows, change, length, parts, residual)
        )
        if not len(rows):
            break
        moved = k[rows] + change * np.minimum(1, reach[rows] / length)[:, None]
        moved.imag = moved.imag.clip(-_MOST_NEPERS / span, _MOST_NEPERS / span)
        new_parts, new_residual = _fit(steps, fields[rows], moved)
        gains = power(new_residual).sum(axis=1) < power(residual).sum(axis=1)
        k[rows[gains]] = moved[gains]
        parts[gains], residual[gains] = new_parts[gains], new_residual[gains]
        reach[rows[~gains]] = np.minimum(reach[rows], length)[~gains] / 3
    return k


def _honest_misfits(steps: np.ndarray, fields: np.ndarray, wavenumbers: np.ndarray) -> np.ndarray:
    waves = measure(steps, fields, wavenumbers)
    energy = np.nanmean(power(fields), axis=1)
    return np.where(
        power(waves.amplitudes).sum(axis=1) < _MOST_CANCELLATION * energy, waves.misfits, 1
    )


def _fit(
    steps: np.ndarray, fields: np.ndarray, wavenumbers: np.ndarray, ridge: np.ndarray | float = 0.0
) -> tuple[np.ndarray, np.ndarray]:
    """Each wave's part of the fields, as frequencies by sensors by waves, and what is left."""
    seen, values = np.isfinite(fields), np.nan_to_num(fields)
    basis = np.exp(-1j * steps[:, None] * np.nan_to_num(wavenumbers)[:, None, :])
    basis *= seen[:, :, None] & np.isfinite(wavenumbers)[:, None, :]
    weights = _solve(_gram(basis, basis), _gram(basis, values[..., None]), ridge)
    parts = basis * weights.swapaxes(1, 2)
    return parts, values - parts.sum(axis=2)


def _gram(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return left.conj().swapaxes(1, 2) @ right


def _solve(normal: np.ndarray, right: np.ndarray, ridge: np.ndarray | float = 0.0) -> np.ndarray:
    diagonal = np.einsum("...ii->...i", normal)
    diagonal += (1e-10 + np.reshape(ridge, (-1, 1))) * diagonal + 1e-100
    return np.linalg.solve(normal, right)
