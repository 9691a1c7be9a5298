"""MATLAB files up to version 7. Version 7.3 is HDF5."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from wavefactor.io.container import assemble
from wavefactor.io.limits import require_memory
from wavefactor.io.recording import Recording
from wavefactor.io.variable import Variable


def load(path: Path, name: str | None) -> Recording:
    """Read one matrix of the file, which may be inside structs and cells."""
    with path.open("rb") as stream:
        for _, shape, kind in scipy.io.whosmat(stream):
            if kind != "sparse":
                require_memory(shape, np.dtype(float).itemsize)
        stream.seek(0)
        stored = scipy.io.loadmat(stream)
    variables = [
        variable
        for key, value in stored.items()
        if not key.startswith("__")
        for variable in _walk(key, value)
    ]
    return assemble(variables, name)


def _walk(name: str, value: Any) -> Iterator[Variable]:
    if not isinstance(value, np.ndarray) or isinstance(value, scipy.io.matlab.MatlabOpaque):
        return
    if not value.dtype.hasobject:
        yield Variable.in_memory(name, value)
        return
    items = value.ravel(order="F")
    if value.dtype.names:
        for number, item in enumerate(items, start=1):
            prefix = name if value.size == 1 else f"{name}({number})"
            for key in value.dtype.names:
                yield from _walk(f"{prefix}.{key}", item[key])
    elif all(np.asarray(item).dtype.kind == "U" for item in items):
        yield Variable.in_memory(name, ["".join(item) for item in items])
    else:
        for number, item in enumerate(items, start=1):
            yield from _walk(f"{name}{{{number}}}", item)
