"""Refuse what a file declares, if it cannot fit in memory or the file does not hold it."""

import io
import math
from collections.abc import Sequence
from pathlib import Path

from wavefactor.core.memory import require_memory
from wavefactor.io.recording import ReadError

# Libraries read a little past the end of a sound file, to find that end.
_LONGEST_PROBE = 2**20


def require_room(item_bytes: float, shape: Sequence[int] = ()) -> None:
    """Raise unless an array of this shape fits; with no shape, that many bytes."""
    needed = item_bytes * math.prod(map(int, shape))
    require_memory(needed, "reading it", "save a smaller part of the scan")


def require_stored(declared: int, stored: int) -> None:
    if declared > stored:
        needs = f"its data needs {declared:,} bytes and there are {stored:,}"
        raise ReadError(f"it is truncated: {needs}; copy or save it again")


class GuardedFile(io.BufferedReader):
    """A file for a library that would allocate whatever a header declares."""

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path))
        self._size = path.stat().st_size

    def read(self, size: int | None = -1) -> bytes:
        if size and size > _LONGEST_PROBE:
            require_stored(size, self._size - self.tell())
        return super().read(size)

    def fileno(self) -> int:
        """Withheld, so that NumPy cannot go round `read`."""
        raise io.UnsupportedOperation("fileno")
