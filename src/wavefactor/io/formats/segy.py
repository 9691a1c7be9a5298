"""SEG-Y."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from obspy.io.segy.segy import SEGYFile

from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.axes.geometry import line_axis
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose

_FILE_HEADER_BYTES, _TRACE_HEADER_BYTES = 3600, 240
_FEET = 2
_OFFSET = "distance_from_center_of_the_source_point_to_the_center_of_the_receiver_group"


def load(path: Path, name: str | None) -> Recording:
    """Read the traces of one field record, with the receivers' positions."""
    # Each trace is held twice: as read, and stacked.
    require_room(2 * path.stat().st_size)
    with path.open("rb") as stream:
        file = SEGYFile(stream)
    # ObsPy stops in silence at a cut inside a trace's header.
    used = _FILE_HEADER_BYTES + sum(_TRACE_HEADER_BYTES + t.data.nbytes for t in file.traces)
    if not file.traces or used < path.stat().st_size:
        raise ReadError("it is truncated inside a trace's header; copy it again")
    records = defaultdict(list)
    for trace in file.traces:
        records[str(trace.header.original_field_record_number)].append(trace)
    # A section numbers each of its traces as a record.
    is_section = len(records) == len(file.traces) and name is None
    traces = file.traces if is_section else choose("field record", records, name)[1]

    headers, notes = [trace.header for trace in traces], list[str]()
    binary = file.binary_file_header
    across = _receivers(headers, "ft" if binary.measurement_system == _FEET else "m", notes)
    # Despite its name, the trace's field is in microseconds too.
    intervals = [
        (header.sample_interval_in_ms_for_this_trace or binary.sample_interval_in_microseconds)
        / 1e6
        for header in headers
    ]
    recording = stack_channels([trace.data for trace in traces], across, intervals)
    recording.notes += notes
    return recording


def _receivers(headers: list[Any], unit: str, notes: list[str]) -> Axis:
    """Positions from the receivers' coordinates, or else from their offsets."""
    points = np.array([(h.group_coordinate_x, h.group_coordinate_y) for h in headers], dtype=float)
    scalars = np.array([[h.scalar_to_be_applied_to_all_coordinates or 1] for h in headers])
    points = np.where(scalars < 0, points / -scalars, points * scalars)
    are_angles = headers[0].coordinate_units > 1
    if are_angles or not np.ptp(points, axis=0).any():
        points = np.array([[getattr(header, _OFFSET)] for header in headers], dtype=float)
    return line_axis(points, unit, notes)
