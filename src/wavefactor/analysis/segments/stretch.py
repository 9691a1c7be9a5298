"""How well one material explains a stretch of line: one wavenumber at each frequency."""

from dataclasses import dataclass

import numpy as np
from ruptures.base import BaseCost
from scipy import fft

from wavefactor.core.linalg import power

_STEPS_PER_BIN = 4
# Misfits under this share of the mean power are differences of rounding or of the search's grid.
_MISFIT_FLOOR = 1e-6


@dataclass(frozen=True)
class Stretch:
    """The best pair of opposed waves in each shape."""

    #: In radians per grid step.
    angles: np.ndarray
    #: The waves' energy over the misfit, plus one.
    clarity: np.ndarray
    #: The mean squared misfit of a value.
    misfit: float
    has_waves: bool


class StretchCost(BaseCost):
    """The negative log-likelihood of a stretch, for a change-point search.

    Parameters
    ----------
    shapes : ndarray
        Sensors by frequencies.
    points : ndarray of int
        Each sensor's place on a grid, in rising order.
    largest_angle : float
        The limit of the search, in radians per grid step.
    """

    model = "opposed waves"
    # Fewer values than this are fitted by almost any wavenumber.
    min_size = 6

    def __init__(self, shapes: np.ndarray, points: np.ndarray, largest_angle: float) -> None:
        self.signal = shapes
        self.points = points
        self._largest_angle = largest_angle
        self._floor = _MISFIT_FLOOR * power(shapes).mean()

    def fit(self, signal: np.ndarray) -> "StretchCost":
        return self

    def error(self, start: int, end: int) -> float:
        # Each stretch has its own misfit, so that a loud one does not drown a faint one.
        return (end - start) * float(np.log(self.stretch(start, end).misfit))

    def stretch(self, start: int, end: int) -> Stretch:
        shapes = self.signal[start:end]
        points = self.points[start:end] - self.points[start]
        size = fft.next_fast_len(_STEPS_PER_BIN * int(points[-1] + 1))
        gridded = np.zeros((shapes.shape[1] + 1, size), np.complex64)
        gridded[0, points], gridded[1:, points] = 1, shapes.T
        spectra = fft.fft(gridded, overwrite_x=True)
        bins = np.arange(1, max(4, int(self._largest_angle * size / (2 * np.pi))))
        explained = _explained(
            spectra[1:, bins], spectra[1:, -bins], spectra[0, 2 * bins] / len(points)
        )
        peak = np.clip(explained.argmax(axis=1), 1, len(bins) - 2)
        before, at, after = (explained[np.arange(len(peak)), peak + shift] for shift in (-1, 0, 1))
        bend = np.maximum(2 * at - before - after, np.finfo(np.float32).tiny)
        angles = (bins[peak] + np.clip(after - before, -bend, bend) / (2 * bend)) * 2 * np.pi / size
        waves = np.exp(-1j * np.outer(points, angles))
        sums = (shapes * waves).sum(axis=0), (shapes * waves.conj()).sum(axis=0)
        energy = _explained(*sums, (waves**2).mean(axis=0)) / len(points)
        # Two amplitudes and a real wavenumber were fitted to each shape.
        misfit = (power(shapes).sum() - energy.sum()) / ((len(points) - 2.5) * len(angles))
        misfit = max(float(misfit), 0) + self._floor
        clarity = 1 + energy / misfit
        # The best wavenumber in noise has a clarity near log(count) + 3; few shapes scatter more.
        chance = np.log(len(points)) + 5 + 20 / len(angles)
        return Stretch(angles, clarity, misfit, bool(clarity.mean() > chance))


def _explained(forward: np.ndarray, backward: np.ndarray, overlap: np.ndarray) -> np.ndarray:
    """The least-squares energy of two waves, times the count of values."""
    cross = (forward.conj() * overlap * backward).real
    return (power(forward) + power(backward) - 2 * cross) / np.maximum(1 - power(overlap), 1e-4)
