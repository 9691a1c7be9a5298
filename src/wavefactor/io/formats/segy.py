"""SEG-Y, up to revision 2, and Seismic Unix. Fields go by their first byte, as in the standard."""

import struct
from pathlib import Path

import numpy as np
import segyio

from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.detection import segy_layout
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose

_DEAD, _AUXILIARY = (2, 3), (*range(4, 11), *range(18, 23))
_COMPONENTS = {11: "pressure", 12: "vertical", 13: "crossline", 14: "inline"}
_COMPONENTS |= {15: "rotated-vertical", 16: "transverse", 17: "radial"}
_FIELDS = (9, 29, 31, 37, 41, 69, 71, 81, 85, 89, 109, 117, 121, 169, 181, 185, 189, 193, 215)
_Fields = dict[int, np.ndarray]


def load(path: Path, name: str | None) -> Recording:
    """Read the traces of one field record and component, with the receivers' positions."""
    require_room(3 * path.stat().st_size)  # Each trace is held as read, scaled and stacked.
    form, order = segy_layout(path) or ("segy", "big")
    head = np.fromfile(path, "B", 3600).tobytes() if form == "segy" else bytes(3600)
    # Bytes 3217, 3225, 3255, 3273 and 3501 on, since segyio lacks those of revision 2.
    layout = "<>"[order == "big"] + "3216xH6xH28xh16xd220xBBh2xH"
    common, code, system, extended, major, minor, is_fixed, extra = struct.unpack_from(layout, head)
    # It would take these formats for four-byte floats, and further trace headers for samples.
    if code in (4, 7, 13, 14, 15) or (major == 2 and extra):
        raise ReadError("segyio lacks its sample format or trace headers; save it as revision 1")
    opener, notes = segyio.open if form == "segy" else segyio.su.open, list[str]()
    with opener(path, ignore_geometry=True, endian=order) as file:
        # Seismic Unix has fields of its own after byte 180.
        field = {at: file.attributes(at)[:] * (form == "segy" or at < 180) for at in _FIELDS}
        kept = _choose_traces(field, name, notes)
        values = np.array([file.trace[number] for number in kept])
    field = {byte: numbers[kept] for byte, numbers in field.items()}
    if np.ptp(field[169]):
        notes.append("Each trace was scaled by its weighting factor.")
        values = values * 2.0 ** -field[169][:, None]
    if (is_dead := np.isin(field[29], _DEAD) & ~np.isin(field[29], _DEAD).all()).any():
        notes.append(f"{is_dead.sum()} dead or dummy trace(s) were marked missing.")
        values = np.where(is_dead[:, None], np.nan, values)
    if np.ptp(field[121][~is_dead]) or np.ptp(field[31][~is_dead]):
        notes.append("The traces state different gains or stacks, which were not undone.")
    intervals = _intervals(field[117][~is_dead] % 2**16, common, is_fixed == 1, notes)
    intervals = [extended / 1e6] if major == 2 and extended > 1e-9 else intervals
    delays = _scaled(field[109], field[215] * (major + minor > 0)) / 1e3
    across = _receivers(field, "ft" if system == 2 else "m")
    recording = stack_channels(values, across, intervals, delays)
    recording.notes[:0] = notes
    return recording


def _choose_traces(field: _Fields, name: str | None, notes: list[str]) -> list[int]:
    kinds, records = field[29], field[9]
    kept = np.flatnonzero(~np.isin(kinds, _AUXILIARY) | np.isin(kinds, _AUXILIARY).all())
    if len(kept) < len(kinds):
        notes.append(f"{len(kinds) - len(kept)} auxiliary trace(s), such as sweeps, were left out.")
    # A section numbers each trace as a record, and a 3D survey may number its lines so.
    is_whole = name is None and (len(set(records[kept])) == len(kept) or _is_survey(field))
    words = _COMPONENTS if len(set(kinds) & set(_COMPONENTS)) > 1 else {}
    groups: dict[str, list[int]] = {}
    for number in kept.tolist():
        record = "all" if is_whole else str(records[number])
        groups.setdefault(f"{record}-{words.get(kinds[number], '')}".rstrip("-"), []).append(number)
    return choose("field record", groups, name)[1]


def _is_survey(field: _Fields) -> bool:
    return bool(np.ptp(field[189]) and np.ptp(field[193]))


def _intervals(own: np.ndarray, common: int, is_fixed: bool, notes: list[str]) -> list[float]:
    """The traces' own hold, unless they are absent or the file says that all traces are alike."""
    # Before revision 2 the field had a sign, so a value beyond it is doubtful.
    is_preferred = (0 < common < 2**15) & ((own >= 2**15) | is_fixed)
    taken = np.where((own == 0) | is_preferred, common, own)
    if common and (own[own > 0] != common).any():
        notes.append(f"The file states {common} µs and the traces {own.max()}; {taken[0]} holds.")
    return (taken / 1e6).tolist()


def _scaled(values: np.ndarray, scalars: np.ndarray) -> np.ndarray:
    """A positive scalar multiplies, and a negative one divides."""
    return values * np.maximum(scalars, 1.0) / np.maximum(-scalars, 1.0)


def _receivers(field: _Fields, unit: str) -> Axis:
    """By the first to tell the traces apart: receivers, offsets, or a section's midpoints."""
    x, y, midpoint_x, midpoint_y = (_scaled(field[byte], field[71]) for byte in (81, 85, 181, 185))
    z, are_lengths = _scaled(field[41], field[69]), field[89][0] not in (2, 3, 4)
    # Heights count down a well, but not over a hill.
    is_well = np.ptp(z) > np.hypot(np.ptp(x), np.ptp(y))
    midpoints = np.c_[midpoint_x, midpoint_y] * (are_lengths and not _is_survey(field))
    candidates = [np.c_[x, y, z * is_well] * are_lengths, np.c_[field[37]], midpoints]
    varying = [points for points in candidates if np.ptp(points, axis=0).any()]
    distinct = [points for points in varying if len(np.unique(points, axis=0)) == len(points)]
    return Axis("position", coordinates=next(iter(distinct + varying), None), unit=unit)
