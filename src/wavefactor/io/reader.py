"""Read a wavefield from a file of any supported format."""

import importlib
import os
import stat
from pathlib import Path

import numpy as np

from wavefactor.core import checks
from wavefactor.core.memory import TooLargeError
from wavefactor.core.scan import Scan
from wavefactor.io.axes.arrangement import arrange, as_plane
from wavefactor.io.detection import detect
from wavefactor.io.recording import ReadError, Recording
from wavefactor.io.selection import parse_variable, select

_DENIED = "permission is denied; close it elsewhere, or copy it"
_OPTIONAL_LIBRARIES = ("h5py", "openpyxl", "nptdms", "obspy", "pyuff")


def read(
    path: str | os.PathLike[str], variable: str | None = None, time_axis: int | None = None
) -> Scan:
    """Read a wavefield, with time as its last axis.

    Parameters
    ----------
    path : path-like
        The format is told by content, not by extension.
    variable : str, optional
        The array, sheet or group to read when the file holds several. It may end in an index
        into the array as stored, or be only an index: ``"u[:, :, 0]"``, ``"[:, :, 0]"``.
    time_axis : int, optional
        The axis of the stored array, after any index, that is time. In a table, 0 means that
        each row is a time. By default the file decides, or else the shape does.

    Returns
    -------
    Scan
        Its ``notes`` say which axis was taken as time, and every other choice made.

    Raises
    ------
    ValueError
        With one line that names the cause, for any file that cannot be read.
    """
    return read_scan(path, variable, time_axis, single_field=False)


def read_scan(
    path: str | os.PathLike[str], variable: str | None, time_axis: int | None, single_field: bool
) -> Scan:
    """`read`; with `single_field`, an array of two axes is x by y, at one time or frequency."""
    file = checks.path(path)
    try:
        name, index = parse_variable(variable)
        # Infinities in a file are the fit's to refuse; they must not warn while axes are sought.
        with np.errstate(all="ignore"):
            recording = select(_load(file, name), index)
            if single_field and time_axis is None:
                recording = as_plane(recording)
            return arrange(recording, time_axis)
    except (ReadError, TooLargeError) as error:
        message = " ".join(f"Cannot read {file}: {error}.".splitlines())
        raise ValueError(message) from error.__cause__


def _load(path: Path, name: str | None) -> Recording:
    # Path.is_file raises on a name that is too long, or in a folder that is closed to us.
    try:
        is_file = stat.S_ISREG(path.stat().st_mode)
    except PermissionError as error:
        raise ReadError(_DENIED) from error
    except (OSError, ValueError) as error:
        raise ReadError("there is no such file; give the path of a data file") from error
    if not is_file:
        raise ReadError("it is a folder, a pipe or a device; give the path of a data file")
    try:
        return importlib.import_module(f"wavefactor.io.formats.{detect(path)}").load(path, name)
    except (ReadError, TooLargeError):
        raise
    except ModuleNotFoundError as error:
        library = (error.name or "").partition(".")[0]
        if library not in _OPTIONAL_LIBRARIES:
            raise
        raise ReadError(f"its format needs {library}; run pip install {library}") from error
    except PermissionError as error:
        raise ReadError(_DENIED) from error
    except MemoryError as error:
        raise ReadError(f"it does not fit in memory ({error}); save a smaller part") from error
    # Each library has its own errors for a damaged file, from struct.error to KeyError.
    except Exception as error:
        raise ReadError(
            f"it is truncated or damaged ({type(error).__name__}: {str(error).strip()[:120]}); "
            "copy or save it again"
        ) from error
