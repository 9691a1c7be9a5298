"""The waves at one frequency, off the grid. This step is local, and has no certificate."""

from typing import NamedTuple

import numpy as np

from wavefactor.model.linalg import adjoint, inner, power
from wavefactor.model.travelling import one_way_waves

_MOST_WAVES, _SENSORS_PER_WAVE = 6, 4
_STEPS = 15
# What a wave, and its decay, must add to the log-likelihood, beyond the luck of the search.
_WAVE_PRICE, _DECAY_PRICE = 4.0, 2.0
# Close waves that mostly cancel are mimicking an uneven amplitude.
_MOST_CANCELLATION = 4.0
_MOST_NEPERS = 8.0
# A misfit under this share is what the refinement leaves, and no further wave.
_LEAST_MISFIT_SHARE = 1e-6


class Waves(NamedTuple):
    #: In radians a step. The imaginary part is the growth up the line.
    wavenumbers: np.ndarray
    #: Sensors by waves: each wave's part of the field.
    parts: np.ndarray
    residual: np.ndarray

    @property
    def misfit(self) -> float:
        return inner(self.residual, self.residual)


def find_waves(steps: np.ndarray, field: np.ndarray, grid: np.ndarray, powers: np.ndarray) -> Waves:
    """The waves that pay their price, started from the peaks of the sparse fit's `powers`."""
    count, energy = len(steps), inner(field, field)
    is_peak = (powers > np.roll(powers, 1)) & (powers >= np.roll(powers, -1))
    peaks = grid[is_peak][np.argsort(-powers[is_peak])]
    search, split = adjoint(one_way_waves(steps, grid)), 0.5 * np.pi / np.ptp(steps)
    best = nothing = Waves(np.zeros(0, complex), np.zeros((count, 0), complex), field)
    best_score = 0.0
    for decays in (False, True):
        waves, price = nothing, np.log(count) + _WAVE_PRICE + decays * _DECAY_PRICE
        for size in range(1, min(_MOST_WAVES, count // _SENSORS_PER_WAVE) + 1):
            k = waves.wavenumbers
            starts = [np.append(k, grid[np.argmax(power(search @ waves.residual))])]
            if len(peaks) >= size:
                starts.append(peaks[:size].astype(complex))
            if size > 1:
                strongest = np.argmax(power(waves.parts).sum(axis=0))
                starts.append(np.append(np.delete(k, strongest), k[strongest] + [-split, split]))
            trials = [_polish(steps, field, start, decays) for start in starts]
            trials = [t for t in trials if power(t.parts).sum() < _MOST_CANCELLATION * energy]
            if not trials:
                break
            waves = min(trials, key=lambda trial: trial.misfit)
            share = max(waves.misfit / energy, _LEAST_MISFIT_SHARE)
            score = -(count - size) * np.log(share) - size * price
            if score > best_score:
                best, best_score = waves, score
            elif size > len(best.wavenumbers) + 1:
                break
    return best


def _fit(steps: np.ndarray, field: np.ndarray, wavenumbers: np.ndarray) -> Waves:
    basis = one_way_waves(steps, wavenumbers)
    parts = basis * np.linalg.lstsq(basis, field)[0]
    return Waves(wavenumbers, parts, field - parts.sum(axis=1))


def _polish(steps: np.ndarray, field: np.ndarray, start: np.ndarray, decays: bool) -> Waves:
    """Gauss-Newton on the wavenumbers, with the amplitudes projected out."""
    waves, span = _fit(steps, field, start), np.ptp(steps)
    reach = 1 / span
    for _ in range(_STEPS):
        slopes = -1j * steps[:, None] * waves.parts
        slopes -= waves.parts @ np.linalg.lstsq(waves.parts, slopes)[0]
        normal, pull = adjoint(slopes) @ slopes, adjoint(slopes) @ waves.residual
        change = np.linalg.lstsq(*((normal, pull) if decays else (normal.real, pull.real)))[0]
        length = np.abs(change).max()
        if length * span < 1e-3:
            break
        moved = waves.wavenumbers + change * min(1, reach / length)
        moved.imag = moved.imag.clip(-_MOST_NEPERS / span, _MOST_NEPERS / span)
        trial = _fit(steps, field, moved)
        if trial.misfit < waves.misfit:
            waves = trial
        else:
            reach = min(reach, length) / 3
    return waves
