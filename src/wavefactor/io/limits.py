"""Refuse an array that cannot fit in memory before anything is allocated for it."""

import math
import os
import sys
from collections.abc import Sequence

from wavefactor.io.recording import ReadError


def require_memory(shape: Sequence[int], item_bytes: int) -> None:
    """Raise if an array of this shape is larger than the memory this process may use."""
    needed = math.prod(map(int, shape)) * item_bytes
    if needed > (available := _memory_bytes()):
        raise ReadError(
            f"reading it needs {needed / 1e9:,.1f} GB of memory and there are "
            f"{available / 1e9:,.1f} GB; save a smaller part of the scan"
        )


def _memory_bytes() -> float:
    if sys.platform == "win32":
        # Windows does not overcommit, so the allocation itself fails at once.
        return math.inf
    import resource

    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    cap = resource.getrlimit(resource.RLIMIT_AS)[0]
    return physical if cap == resource.RLIM_INFINITY else min(physical, cap)
