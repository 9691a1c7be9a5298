"""MATLAB files up to version 7. Version 7.3 is HDF5."""

import struct
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np
import scipy.io

from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.variable import Variable
from wavefactor.io.limits import GuardedFile, require_room
from wavefactor.io.recording import Recording

_HEADER_BYTES, _COMPRESSED = 128, 15


def load(path: Path, name: str | None) -> Recording:
    """Read one matrix of the file, which may be inside structs and cells."""
    # SciPy calls every object None, warns of that when there are two, and cannot list them.
    with GuardedFile(path) as stream, warnings.catch_warnings(action="ignore"):
        require_room(_unpacked_bytes(stream))
        with suppress(TypeError):
            for _, shape, kind in scipy.io.whosmat(stream):
                require_room(kind != "sparse", shape)  # A damaged shape; the tags gave the bytes.
        stream.seek(0)
        stored = scipy.io.loadmat(stream)
    keys = [key for key in stored if not key.startswith("__")]
    recording = assemble([variable for key in keys for variable in _walk(key, stored[key])], name)
    if "__function_workspace__" in stored:
        recording.notes.append("Its objects, such as tables, cannot be read and were left out.")
    return recording


def _unpacked_bytes(stream: IO[bytes]) -> int:
    """By the tag of each variable. In a compressed one, that is the first thing unpacked."""
    if scipy.io.matlab.matfile_version(stream)[0] == 0:
        return 0
    stream.seek(_HEADER_BYTES - 2)
    tag, total = struct.Struct("<II" if stream.read(2) == b"IM" else ">II"), 0
    while len(head := stream.read(tag.size)) == tag.size:
        kind, size = tag.unpack(head)
        end = stream.tell() + size
        if kind == _COMPRESSED:
            size = tag.unpack(zlib.decompressobj().decompress(stream.read(4096), tag.size))[1]
        total += size
        stream.seek(end)
    return total


def _walk(name: str, value: Any) -> Iterator[Variable]:
    if not isinstance(value, np.ndarray) or isinstance(value, scipy.io.matlab.MatlabOpaque):
        return
    if not value.dtype.hasobject:
        yield Variable.in_memory(name, value)
    elif not value.dtype.names and all(np.asarray(item).dtype.kind == "U" for item in value.flat):
        yield Variable.in_memory(name, ["".join(item) for item in value.T.flat])
    else:
        for number, item in enumerate(value.T.flat, start=1):
            element = name if value.size == 1 else f"{name}({number})"
            members = {f"{element}.{key}": item[key] for key in value.dtype.names or ()}
            for key, member in (members or {f"{name}{{{number}}}": item}).items():
                yield from _walk(key, member)
