"""NumPy's .npz archives."""

import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.variable import Variable
from wavefactor.io.formats.npy import read_header
from wavefactor.io.limits import require_room
from wavefactor.io.recording import PICKLED, ReadError, Recording


def load(path: Path, name: str | None) -> Recording:
    """Read one array of the archive, with the axes stored beside it."""
    with zipfile.ZipFile(path) as archive:
        variables = list(members(archive))
        if {v.dtype.hasobject for v in variables if name in (None, v.name)} == {True}:
            raise ReadError(PICKLED)
        return assemble(variables, name)


def members(archive: zipfile.ZipFile) -> Iterator[Variable]:
    """The archive's arrays, of which only the headers are read."""
    for member in archive.infolist():
        with archive.open(member) as stream:
            shape, dtype = read_header(stream, member.file_size)
        name = member.filename.removesuffix(".npy")
        yield Variable(name, shape, dtype, partial(_fetch, archive, member))


def _fetch(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> np.ndarray:
    require_room(member.file_size)
    with archive.open(member) as stream:
        return np.lib.format.read_array(stream, allow_pickle=False)
