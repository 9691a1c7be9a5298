"""Classic NetCDF. NetCDF-4 is HDF5."""

from functools import partial
from pathlib import Path

from scipy.io import netcdf_file

from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.packing import unpack
from wavefactor.io.arrays.variable import Variable, as_text
from wavefactor.io.limits import GuardedFile, require_room
from wavefactor.io.recording import Recording


def load(path: Path, name: str | None) -> Recording:
    """Read one variable, with the coordinates of its dimensions."""
    # SciPy reads every variable, and copies each once.
    require_room(2 * path.stat().st_size)
    with GuardedFile(path) as stream, netcdf_file(stream, mmap=False) as file:
        # SciPy has no public way to list attributes.
        variables = [
            Variable(
                key,
                stored.shape,
                stored.data.dtype,
                partial(unpack, stored.data, stored._attributes),
                unit=as_text(stored._attributes.get("units", "")),
                dimensions=stored.dimensions,
                attributes=stored._attributes,
            )
            for key, stored in file.variables.items()
        ]
        return assemble(variables, name, file._attributes)
