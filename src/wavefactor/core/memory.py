"""Refuse a job that cannot fit in memory, before anything is allocated for it."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

# Less than this is not worth asking the system about.
_SMALL_BYTES = 2**24
_PROCESS, _CGROUPS = Path("/proc/self"), Path("/sys/fs/cgroup")


class TooLargeError(ValueError):
    """A job needs more memory than this process may use."""


def require_memory(needed: float, job: str, remedy: str) -> None:
    """Raise unless `needed` more bytes fit: "<job> needs about 9.0 GB of memory...; <remedy>"."""
    if needed > _SMALL_BYTES and needed > (available := available_bytes()):
        raise TooLargeError(
            f"{job} needs about {_in_words(needed)} of memory and {_in_words(available)} is "
            f"available; {remedy}"
        )


def available_bytes() -> float:
    """What the machine, the container and the process's limits leave, beyond what it holds now.

    Other programs' memory is not counted, so that a job is not refused one day and run the next.
    """
    if sys.platform == "win32":
        return _physical_bytes_on_windows()
    import resource

    held = _held_bytes()
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    rooms = [min([physical, *_cgroup_limits()]) - held.get("RssAnon", 0)]
    for limit, counted in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        if (cap := resource.getrlimit(limit)[0]) != resource.RLIM_INFINITY:
            rooms.append(cap - held.get(counted, 0))
    return max(min(rooms), 0)


def _held_bytes() -> dict[str, int]:
    """Linux's account of this process; empty on other systems."""
    rows = [line.split() for line in _lines(_PROCESS / "status") if line.endswith(" kB")]
    return {row[0].rstrip(":"): 1024 * int(row[1]) for row in rows}


def _cgroup_limits() -> Iterator[int]:
    """Those of this process's control group and of the groups above it, in version 1 or 2."""
    for line in _lines(_PROCESS / "cgroup"):
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        own = Path(group.lstrip("/"))
        for folder in (own, *own.parents):
            yield from map(int, filter(str.isdigit, _lines(_CGROUPS / mount / folder / name)))


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text(errors="replace").splitlines()
    except OSError:
        return []


def _physical_bytes_on_windows() -> float:
    # MEMORYSTATUSEX is eight words: its own size in the first, the machine's memory in the second.
    status = (ctypes.c_uint64 * 8)(64)
    succeeded = ctypes.windll.kernel32.GlobalMemoryStatusEx(status)  # type: ignore[attr-defined]
    return status[1] if succeeded else math.inf


def _in_words(size: float) -> str:
    return f"{size / 1e6:.0f} MB" if size < 1e9 else f"{size / 1e9:,.1f} GB"
