"""A copy of the record, so that modes can be found on first use whatever becomes of Y."""

import mmap
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.core.scan import Scan, time_step_of
from wavefactor.modal.spectra import Band, leading_directions
from wavefactor.model.record import Record

# In values: a copy is in single precision above the first, and is reduced above the second.
_SMALL, _LARGE = 2**22, 2**26
_MAPPED_SHARE = 8
_COMPONENTS = 24


@dataclass(frozen=True, eq=False)
class Snapshot:
    #: Rows by times or frequencies, over `scale`. The rows are sensors, or components in `basis`.
    values: np.ndarray
    scale: float
    #: The positions that hold data, and what notes call them.
    sensors: np.ndarray
    names: tuple[str, ...]
    dt: float
    band: Band = (0.0, np.inf)
    frequencies: np.ndarray | None = None
    basis: np.ndarray | None = None
    #: The part of the record's last axis that was kept, if not all.
    kept: slice | None = None

    @classmethod
    def of(cls, record: Record, scan: Scan, band: Band) -> "Snapshot":
        """A record that is huge, or mapped from a file, is reduced to its leading components."""
        size = len(record.sensors) * record.n_times
        room = (
            min(max(size // _MAPPED_SHARE, _SMALL), _LARGE) if _is_mapped(scan.values) else _LARGE
        )
        names = tuple(scan.channels[row] if scan.channels else str(row) for row in record.sensors)
        frequencies = None if scan.frequencies is None else scan.frequencies.copy()
        whole = cls(
            np.empty(0), record.scale, record.sensors, names, time_step_of(scan), band, frequencies
        )
        if size <= room:
            return replace(whole, values=_copy(record, None, slice(0, record.n_times)))
        basis, kept = _reduction(record, room)
        return replace(
            whole,
            values=_copy(record, basis, kept),
            basis=basis,
            kept=kept if kept.stop - kept.start < record.n_times else None,
            frequencies=None if frequencies is None else frequencies[kept],
        )


def _is_mapped(values: Any) -> bool:
    while isinstance(values, np.ndarray):
        values = values.base
    return isinstance(values, mmap.mmap)


def _copy(record: Record, basis: np.ndarray | None, kept: slice) -> np.ndarray:
    shape = (len(record.sensors) if basis is None else basis.shape[1], kept.stop - kept.start)
    single = np.complex64 if record.dtype == complex else np.float32
    values, start = np.empty(shape, record.dtype if np.prod(shape) <= _SMALL // 4 else single), 0
    for block in record.blocks():
        part = block[:, max(kept.start - start, 0) : max(kept.stop - start, 0)]
        first = max(start - kept.start, 0)
        values[:, first : first + part.shape[1]] = (
            part if basis is None else basis.conj().T @ np.nan_to_num(part)
        )
        start += block.shape[1]
    return values


def _reduction(record: Record, room: int) -> tuple[np.ndarray | None, slice]:
    """The leading shapes of a sample of the times, and the loudest stretch that then fits."""
    count, rng = len(record.sensors), np.random.default_rng(0)
    share = min(_SMALL / (2 * count * record.n_times), 1)
    samples, loudness = [], [np.zeros(1)]
    for block in record.blocks():
        np.nan_to_num(block, copy=False)
        samples.append(block[:, rng.random(block.shape[1]) < share])
        loudness.append(power(np.diff(block[:: 1 + count // 8], prepend=0)).sum(axis=0))
    sample, passed = np.hstack(samples).T, np.cumsum(np.concatenate(loudness))
    basis = None
    if count > _COMPONENTS:
        basis = leading_directions(sample, np.ones(len(sample)), _COMPONENTS).conj()
    length = min(room // min(count, _COMPONENTS), record.n_times)
    start = int(np.argmax(passed[length:] - passed[:-length]))
    return basis, slice(start, start + length)
