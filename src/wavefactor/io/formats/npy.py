"""NumPy's .npy files."""

import math
from pathlib import Path
from typing import IO

import numpy as np

from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.variable import Variable
from wavefactor.io.limits import require_room, require_stored
from wavefactor.io.recording import PICKLED, Axis, ReadError, Recording
from wavefactor.io.selection import refuse_name

_MAP_ABOVE_BYTES = 32 * 2**20


def load(path: Path, name: str | None) -> Recording:
    """Read the array, mapping it from disk if it is large."""
    size = path.stat().st_size
    with path.open("rb") as stream:
        shape, dtype = read_header(stream, size)
    if dtype.hasobject:
        raise ReadError(PICKLED)
    try:
        values = np.load(path, "r" if size > _MAP_ABOVE_BYTES else None, allow_pickle=False)
    except OSError:
        require_room(size)  # A map takes no memory, but it counts against the address space.
        raise
    if dtype.names:
        return assemble([Variable.in_memory("", values)], name)
    refuse_name(name)
    return Recording(values, [Axis() for _ in shape])


def read_header(stream: IO[bytes], size: int) -> tuple[tuple[int, ...], np.dtype]:
    """Shape and dtype of the array in a stream of `size` bytes, which must hold all of it."""
    is_first = np.lib.format.read_magic(stream) == (1, 0)
    parse = np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0
    shape, _, dtype = parse(stream)
    if not dtype.hasobject:
        require_stored(math.prod(shape) * dtype.itemsize, size - stream.tell())
    return shape, dtype
