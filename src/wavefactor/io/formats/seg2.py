"""SEG-2, as engineering seismographs write it (Pullan, Geophysics 55, 1990)."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
from obspy.io.seg2.seg2 import SEG2

from wavefactor.core.units import unit_kind
from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.limits import GuardedFile, require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import refuse_name


class _Undated(SEG2):
    """ObsPy raises on a date in any form but the standard's, and no date is needed."""

    def parse_free_form(self, text: bytes, header: Any) -> None:
        super().parse_free_form(text, header)
        header.pop("ACQUISITION_DATE", None)


def load(path: Path, name: str | None) -> Recording:
    """Read the traces, as millivolts of one shot, with the receivers' positions."""
    refuse_name(name)
    require_room(3 * path.stat().st_size)  # Each trace is held as read, descaled and stacked.
    # ObsPy warns of makers' own header fields for every file.
    with GuardedFile(path) as stream, warnings.catch_warnings(action="ignore"):
        stored = _Undated().read_file(stream)
    if len(stored[-1]) < len(stored[0]):
        raise ReadError("it is truncated: its last trace is short; copy it again")
    traces = [t for t in stored if t.stats.seg2.get("TRACE_TYPE") not in ("UPHOLE", "TEST_DATA")]
    traces, series, points, delays = traces or stored, [], [], []
    for trace in traces:
        header = trace.stats.seg2
        gain = trace.stats.calib / max(float(header.get("STACK") or 1), 1)
        gain *= -1 if header.get("POLARITY") == "-1" else 1
        series.append(trace.data * (np.nan if header.get("TRACE_TYPE") == "DEAD" else gain))
        points.append([*header.get("RECEIVER_LOCATION", "").split(), 0, 0, 0][:3])
        delays.append(float(header.get("DELAY") or 0))
    unit, places = header.get("UNITS", ""), np.array(points, dtype=float)
    across = Axis("position", "", places if places.any() else None, unit if unit_kind(unit) else "")
    recording = stack_channels(series, across, [trace.stats.delta for trace in traces], delays)
    if len(traces) < len(stored):
        recording.notes.append("Its uphole and test traces were left out.")
    return recording
