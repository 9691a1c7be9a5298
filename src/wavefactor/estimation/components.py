"""Which of a record's singular components stand above its noise."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from wavefactor.core.linalg import adjoint
from wavefactor.estimation.noise_meter import Noise, NoiseMeter
from wavefactor.model.krylov import leading_eigenpairs
from wavefactor.model.record import Record

_MOST_VALUES = 2**23
# Of a large record, this many components are sought first, in this many Lanczos steps.
_LEADING, _LEADING_STEPS = 48, 5
_LARGE_SIDE = 400
_MOST_ROUNDS = 12
_FILLS_PER_ROUND = 10
#: The share of the largest singular value below which nothing is looked for, even without noise.
DYNAMIC_RANGE = 1e-4


class Components(NamedTuple):
    """A record's left singular vectors and singular values, largest first, and its noise.

    Of a large record they may be only the leading ones, but more than stand above the noise.
    """

    vectors: np.ndarray
    values: np.ndarray
    noise: Noise
    #: How many stand above the noise.
    rank: int


def find_components(record: Record) -> Components:
    """In the record's units: Y over `record.scale`."""
    if record.has_gaps:
        return _with_gaps(record.whole())
    stride = 1 + len(record.sensors) * record.n_times // _MOST_VALUES
    blocks = [record.whole()] if record.is_tall else list(islice(record.blocks(), 0, None, stride))
    return _of_gram(record.short_gram, blocks, record.n_times)


def _of_array(Y: np.ndarray) -> Components:
    short = min(Y, Y.T, key=len)
    return _of_gram(short @ adjoint(short), [Y], Y.shape[1])


def _of_gram(gram: np.ndarray, blocks: list[np.ndarray], n_times: int) -> Components:
    """From the Gram matrix of the shorter side, and the record or some blocks of its times."""
    is_tall = len(blocks[0]) > n_times
    meter = NoiseMeter(blocks)
    for count in (_LEADING, len(gram)) if len(gram) >= _LARGE_SIDE else (len(gram),):
        vectors, values = _singular(gram, count)
        if is_tall:
            # Those under the dynamic range are never used, and their vectors would be rounding.
            least = 0.1 * DYNAMIC_RANGE * values[0] or 1
            vectors = blocks[0] @ (vectors.conj() / np.maximum(values, least))
        found = _above_noise(vectors, values, meter, n_times)
        if found.rank < count - _LEADING_STEPS:
            break
    return found


def _singular(gram: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    energies, vectors = leading_eigenpairs(gram, count, _LEADING_STEPS)
    return vectors, np.sqrt(np.maximum(energies, 0))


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
            turn, values = _singular(signals @ adjoint(signals), len(signals))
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
    vectors: np.ndarray, values: np.ndarray, meter: NoiseMeter, n_times: int
) -> Components:
    """Measure the noise, set aside the components above it, and measure again until none is new."""
    most, removed = min(len(vectors), n_times) // 2, 0
    for _ in range(_MOST_ROUNDS):
        noise = meter.beside(vectors[:, :removed])
        floor = max(noise.norm(len(vectors), n_times), DYNAMIC_RANGE * values[0])
        rank = int(np.count_nonzero(values > floor))
        if min(rank, most) <= removed:
            break
        removed = min(rank, most)
    return Components(vectors, values, noise, rank)
