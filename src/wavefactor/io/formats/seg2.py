"""SEG-2, as engineering seismographs write it."""

import warnings
from pathlib import Path

import numpy as np
from obspy.io.seg2.seg2 import SEG2

from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.axes.geometry import line_axis
from wavefactor.io.axes.labels import unit_kind
from wavefactor.io.limits import GuardedFile, require_room
from wavefactor.io.recording import ReadError, Recording
from wavefactor.io.selection import refuse_name


def load(path: Path, name: str | None) -> Recording:
    """Read the traces, each times its descaling factor, with the receivers' positions."""
    refuse_name(name)
    # Each trace is held as read, descaled and stacked.
    require_room(3 * path.stat().st_size)
    with GuardedFile(path) as stream, warnings.catch_warnings():
        # ObsPy warns of makers' own header fields for every file.
        warnings.simplefilter("ignore", UserWarning)
        traces = SEG2().read_file(stream)
    if len(traces[-1]) < len(traces[0]):
        raise ReadError("it is truncated: its last trace is short; copy it again")
    headers = [trace.stats.seg2 for trace in traces]
    points = [(header.get("RECEIVER_LOCATION", "").split() + ["0"] * 3)[:3] for header in headers]
    unit, notes = headers[0].get("UNITS", ""), list[str]()
    across = line_axis(np.array(points, dtype=float), unit if unit_kind(unit) else "", notes)
    series = [trace.data * trace.stats.calib for trace in traces]
    recording = stack_channels(series, across, [trace.stats.delta for trace in traces])
    recording.notes += notes
    return recording
