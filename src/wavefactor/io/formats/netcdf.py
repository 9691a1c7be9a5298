"""NetCDF. netCDF4 applies its conventions: scale, offset, fill values and valid range."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from wavefactor.core import checks
from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.variable import Variable
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Recording


def load(path: Path, name: str | None) -> Recording:
    """Read one variable, with the coordinates of its dimensions."""
    # From a path, the library would read zeros beyond the end of a truncated classic file.
    try:
        with netCDF4.Dataset("scan", memory=np.memmap(path, mode="r").data) as file:
            return assemble(list(_walk(file, {})), name)
    except PermissionError:
        raise EOFError("it ends before its data do") from None


def _walk(group: Any, inherited: dict[str, Any]) -> Iterator[Variable]:
    attributes = inherited | vars(group)
    bounds = {str(vars(stored).get("bounds")) for stored in group.variables.values()}
    for key, stored in group.variables.items():
        if key not in bounds:
            name, unit = f"{group.path}/{key}".lstrip("/"), str(vars(stored).get("units", ""))
            axes = tuple(f"{d.group().path}/{d.name}" for d in stored.get_dims())
            fetch, stated = partial(_fetch, stored), attributes | vars(stored)
            yield Variable(name, stored.shape, np.dtype(stored.dtype), fetch, unit, axes, stated)
    for child in group.groups.values():
        yield from _walk(child, attributes)


def _fetch(stored: Any) -> np.ndarray:
    require_room(np.dtype(stored.dtype).itemsize + 9, stored.shape)  # With its mask, and unpacked.
    values = np.asanyarray(stored[...])
    return checks.numbers(stored.name, values) if values.dtype.kind in "iuf" else np.asarray(values)
