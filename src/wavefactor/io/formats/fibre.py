"""The files of fibre-optic interrogators, through DASCore."""

import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import dascore
import numpy as np
from dascore.exceptions import UnknownFiberFormatError

from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose

# The first three would unpickle parts of a file, which can run code; the rest are read elsewhere.
_AVOIDED = {"PICKLE", "DASDAE", "H5SIMPLE", "SEGY", "WAV", "RSF", "XMLBINARY"}


def format_of(path: Path) -> tuple[str, str] | None:
    for known in sorted(dascore.io.FiberIO.manager.known_formats - _AVOIDED):
        with suppress(UnknownFiberFormatError):
            return dascore.get_format(path, file_format=known)
    return None


def load(path: Path, name: str | None) -> Recording:
    """Read one patch, which is DASCore's word for an array with its axes."""
    require_room(2 * path.stat().st_size)
    if (found := format_of(path)) is None:
        raise ReadError("DASCore does not know its format; export it as HDF5 or .npy")
    with warnings.catch_warnings(action="ignore"):
        patches = {str(n): patch for n, patch in enumerate(dascore.read(path, *found), start=1)}
    patch = choose("patch", patches, name)[1]
    axes = [_axis(dimension, patch.get_coord(dimension)) for dimension in patch.dims]
    return Recording(np.asarray(patch.data), axes, notes=[f"DASCore read it as {' '.join(found)}."])


def _axis(dimension: str, coordinate: Any) -> Axis:
    ticks = np.asarray(coordinate.values)
    if dimension == "time":
        return Axis("time", "its format says so", dascore.to_float(ticks - ticks[0]), "s")
    if dimension != "distance":
        return Axis("position")
    metres = coordinate.units.to("m").magnitude if coordinate.units else None
    return Axis("position", "", ticks * (metres or 1), "m" if metres else "", is_x=True)
