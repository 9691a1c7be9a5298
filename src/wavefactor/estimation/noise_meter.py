"""How strong the noise in a record is, and how much of the band it fills."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from wavefactor.core.linalg import adjoint, power
from wavefactor.estimation.noise import noise_variance

# Gaussian noise lifts a norm this many σ above its mean bound in under exp(−3²/2) of records.
_TAIL = 3.0
_VALUES_PER_BAND = 256
# The medians need no more than a sample of a large record's wavenumbers and frequencies.
_MOST_ROWS, _MOST_CELLS = 300, 2**19
_FEW_SENSORS, _FEWEST_WINDOWS = 4, 4
# Steady noise never has a mean energy of this many times its median window's.
_LOUD = 4


class Noise(NamedTuple):
    #: The standard deviation of one value.
    level: float
    #: The share of the frequencies that it fills: 1 if it is white, less after a filter.
    bandwidth: float = 1.0

    def norm(self, rows: float, times: float) -> float:
        """What the largest singular value of such noise stays below."""
        return float(self.level * (np.sqrt(times) + (np.sqrt(rows) + _TAIL) / self.bandwidth**0.5))


class NoiseMeter:
    """Waves fill few cells of a wavenumber-frequency spectrum, so each band's median is noise."""

    def __init__(self, blocks: list[np.ndarray]) -> None:
        if len(blocks[0]) <= _FEW_SENSORS:
            blocks = [_without_transients(block) for block in blocks]
        self._blocks = [block[:, : _fast_length(block.shape[1])] for block in blocks]
        row_step = 1 + len(blocks[0]) // _MOST_ROWS
        column_step = 1 + sum(block.size for block in blocks) // row_step // _MOST_CELLS
        self._rows, self._columns = slice(None, None, row_step), slice(None, None, column_step)
        self._spectra = [
            _dct(_dct(block, 0)[self._rows], 1)[:, self._columns] for block in self._blocks
        ]

    def beside(self, shapes: np.ndarray) -> Noise:
        """The noise that is left when these orthonormal shapes are projected out."""
        basis = _dct(shapes, 0)[self._rows]
        rows, row_shares = _left_beside(basis)
        bands = []
        for block, spectrum in zip(self._blocks, self._spectra, strict=True):
            signals = _dct(adjoint(shapes) @ block, 1)
            columns, column_shares = _left_beside(np.linalg.qr(signals.T)[0][self._columns])
            cells = (spectrum[rows] - basis[rows] @ signals[:, self._columns]).T[columns]
            cells /= np.sqrt(np.outer(column_shares, row_shares))
            width = min(-(-_VALUES_PER_BAND // len(rows)), len(columns))
            cells = cells[: len(columns) // width * width].reshape(-1, width * len(rows))
            bands.append(noise_variance(cells, axis=1))
        variances = np.concatenate(bands)
        if not (mean := variances.mean()):
            return Noise(0.0)
        return Noise(float(np.sqrt(mean)), float(1 / np.mean((variances / mean) ** 2)))


def _fast_length(length: int) -> int:
    """A long record loses up to 3% of its times, so that its length has no large prime factor."""
    shift = length.bit_length() - 6 if length > 4096 else 0
    return length >> shift << shift


def _dct(values: np.ndarray, axis: int) -> np.ndarray:
    return fft.dct(values, axis=axis, norm="ortho") if values.size else values


def _without_transients(block: np.ndarray) -> np.ndarray:
    """The quieter half of the times, if an impact and its ringing hold most of the energy.

    Few sensors have few wavenumbers, and an impact fills them all at every frequency.
    """
    width = _VALUES_PER_BAND // len(block)
    windows = block[:, : block.shape[1] // width * width].reshape(len(block), -1, width)
    energies = windows.var(axis=2).sum(axis=0)
    # Padding is quiet, but holds no noise.
    live = np.flatnonzero(energies)
    if len(live) < _FEWEST_WINDOWS or energies[live].mean() < _LOUD * np.median(energies[live]):
        return block
    quiet = live[energies[live] <= np.median(energies[live])]
    return windows[:, quiet].reshape(len(block), -1)


def _left_beside(basis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that keep much of their noise when `basis` is projected out, and how much."""
    shares = 1 - power(basis).sum(axis=1)
    kept = np.flatnonzero(shares > max(0.5 * shares.mean(), 1e-6))
    return kept, shares[kept]
