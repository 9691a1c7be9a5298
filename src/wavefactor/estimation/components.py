"""How strong the noise in a record is, and which of its singular components stand above it."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import fft

from wavefactor.core.linalg import adjoint, power
from wavefactor.estimation.noise import noise_variance
from wavefactor.model.record import Record

# Gaussian noise lifts a norm this many σ above its mean bound in under exp(−3²/2) of records.
_TAIL = 3.0
_VALUES_PER_BAND = 256
_MOST_VALUES = 2**23
_MOST_ROWS = 2048
_MOST_ROUNDS = 12
_FILLS_PER_ROUND = 10
_FEW_SENSORS, _FEWEST_WINDOWS = 4, 4
# Steady noise never has a mean energy of this many times its median window's.
_LOUD = 4
#: The share of the largest singular value below which nothing is looked for, even without noise.
DYNAMIC_RANGE = 1e-4


class Noise(NamedTuple):
    #: The standard deviation of one value.
    level: float
    #: The share of the frequencies that it fills: 1 if it is white, less after a filter.
    bandwidth: float = 1.0

    def norm(self, rows: float, times: float) -> float:
        """What the largest singular value of such noise stays below."""
        return float(self.level * (np.sqrt(times) + (np.sqrt(rows) + _TAIL) / self.bandwidth**0.5))


class Components(NamedTuple):
    """The left singular vectors and singular values of a record, largest first, and its noise."""

    vectors: np.ndarray
    values: np.ndarray
    noise: Noise
    #: How many stand above the noise.
    rank: int


def find_components(record: Record) -> Components:
    """In the record's units: Y over `record.scale`."""
    if record.has_gaps:
        return _with_gaps(record.whole())
    count = len(record.sensors)
    if count > record.n_times:
        return _of_array(record.whole())
    blocks = islice(record.blocks(), 0, None, 1 + count * record.n_times // _MOST_VALUES)
    return _above_noise(*_from_gram(record.gram), blocks, record.n_times)


def _from_gram(gram: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    energies, vectors = np.linalg.eigh(gram)
    return vectors[:, ::-1], np.sqrt(np.maximum(energies[::-1], 0))


def _of_array(Y: np.ndarray) -> Components:
    if len(Y) > Y.shape[1]:
        signals, values = _from_gram(adjoint(Y) @ Y)
        # Those under the dynamic range are never used, and their vectors would be rounding.
        vectors = Y @ (signals / np.maximum(values, 0.1 * DYNAMIC_RANGE * values[0] or 1))
    else:
        vectors, values = _from_gram(Y @ adjoint(Y))
    return _above_noise(vectors, values, [Y], Y.shape[1])


def _with_gaps(Y: np.ndarray) -> Components:
    """Gaps left at zero would pass for noise, so they are filled from the components so far."""
    Y = Y[:, ~np.isnan(Y).all(axis=0)]
    gaps = np.isnan(Y)
    filled, observed = np.where(gaps, 0, Y), 1 - gaps.mean()
    found = _of_array(filled)
    for _ in range(_MOST_ROUNDS):
        basis, edge = found.vectors[:, : found.rank], found.noise.norm(*Y.shape)
        for _ in range(_FILLS_PER_ROUND):
            signals = adjoint(basis) @ filled
            turn, values = _from_gram(signals @ adjoint(signals))
            basis, signals = basis @ turn, adjoint(turn) @ signals
            # Filling at full strength would feed a component of noise until it stood out.
            gains = 1 - (edge / np.maximum(values, edge or np.inf)) ** 2
            np.copyto(filled, (basis * gains) @ signals, where=gaps)
            basis = np.linalg.qr(filled @ adjoint(signals))[0]
        before, found = found, _of_array(filled)
        if found.noise.level >= 0.98 * before.noise.level:
            break
    # The filled values hold no noise, and each component takes its share from the others alone.
    free = np.prod(
        [
            max(1 - found.rank / (observed * n), 0.25) / max(1 - found.rank / n, 0.25)
            for n in Y.shape
        ]
    )
    level = found.noise.level / np.sqrt(observed * free)
    return found._replace(noise=found.noise._replace(level=float(level)))


def _above_noise(
    vectors: np.ndarray, values: np.ndarray, blocks: Iterable[np.ndarray], n_times: int
) -> Components:
    """Measure the noise, set aside the components above it, and measure again until none is new."""
    if len(vectors) <= _FEW_SENSORS:
        blocks = map(_without_transients, blocks)
    spectra = [fft.dctn(block, norm="ortho") for block in blocks]
    removed = 0
    for _ in range(_MOST_ROUNDS):
        basis = fft.dct(vectors[:, :removed], axis=0, norm="ortho") if removed else vectors[:, :0]
        noise = _measure(spectra, basis)
        floor = max(noise.norm(len(vectors), n_times), DYNAMIC_RANGE * values[0])
        rank = int(np.count_nonzero(values > floor))
        if min(rank, len(values) // 2) <= removed:
            break
        removed = min(rank, len(values) // 2)
    return Components(vectors, values, noise, rank)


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


def _measure(spectra: list[np.ndarray], basis: np.ndarray) -> Noise:
    """Waves fill few cells of a wavenumber-frequency spectrum, so each band's median is noise."""
    rows, row_shares = _left_beside(basis)
    # A median needs no more than a sample of a long scan's rows.
    rows, row_shares = (values[:: 1 + len(rows) // _MOST_ROWS] for values in (rows, row_shares))
    variances, sizes = [], []
    for spectrum in spectra:
        signals = adjoint(basis) @ spectrum
        columns, column_shares = _left_beside(np.linalg.qr(signals.T)[0])
        cells = (spectrum[rows] - basis[rows] @ signals)[:, columns]
        cells /= np.sqrt(np.outer(row_shares, column_shares))
        count = min(max(cells.size // _VALUES_PER_BAND, 1), cells.shape[1])
        for band in np.array_split(cells, count, axis=1) if count else []:
            variances.append(noise_variance(band))
            sizes.append(band.size)
    mean = np.average(variances, weights=sizes)
    if not mean:
        return Noise(0.0)
    unevenness = np.average((variances / mean) ** 2, weights=sizes)
    return Noise(float(np.sqrt(mean)), float(1 / unevenness))


def _left_beside(basis: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that keep much of their noise when `basis` is projected out, and how much."""
    shares = 1 - power(basis).sum(axis=1)
    kept = np.flatnonzero(shares > max(0.5 * shares.mean(), 1e-6))
    return kept, shares[kept]
