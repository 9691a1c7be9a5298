"""NumPy's .npy files."""

import math
from pathlib import Path
from typing import IO

import numpy as np

from wavefactor.io.container import assemble
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import refuse_name
from wavefactor.io.variable import Variable

PICKLED = "it holds pickled objects, which can run code; save a plain numeric array"
_MAP_ABOVE_BYTES = 32 * 2**20


def load(path: Path, name: str | None) -> Recording:
    """Read the array, mapping it from disk if it is large."""
    size = path.stat().st_size
    with path.open("rb") as stream:
        shape, dtype = read_header(stream, size)
    if dtype.hasobject:
        raise ReadError(PICKLED)
    values = np.load(path, mmap_mode="r" if size > _MAP_ABOVE_BYTES else None, allow_pickle=False)
    if dtype.names:
        return assemble([Variable.in_memory("", values)], name)
    refuse_name(name)
    return Recording(values, [Axis() for _ in shape])


def read_header(stream: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype]:
    """Shape and dtype of the array in a stream of `size` bytes, which must hold all of it."""
    if np.lib.format.read_magic(stream) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
    needed = math.prod(shape) * dtype.itemsize
    if not dtype.hasobject and needed > size - stream.tell():
        raise ReadError(
            f"it is truncated: an array of shape {shape} needs {needed:,} bytes and there are "
            f"{size - stream.tell():,}; copy or save it again"
        )
    return shape, dtype
