"""LabVIEW measurement files, .lvm: delimited text with blocks of headers."""

from pathlib import Path

import numpy as np

from wavefactor.io.arrays.channels import common_interval
from wavefactor.io.formats.delimited import read_table
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import refuse_name
from wavefactor.io.tables.cells import parse_number
from wavefactor.io.tables.encoding import read_lines


def load(path: Path, name: str | None) -> Recording:
    """Read the channels; a file's segments follow one another in time."""
    refuse_name(name)
    lines, notes = read_lines(path)
    delimiter = "," if any(line.startswith("Separator,") for line in lines[:20]) else "\t"
    fields: dict[str, list[str]] = {}
    titles, data, in_header = [], [], True
    for number, line in enumerate(lines, start=1):
        key, *cells = (cell.strip() for cell in line.split(delimiter))
        if key in ("Channels", "Notes", "LabVIEW Measurement", "***Start_Special***"):
            in_header = True
        if key == "X_Value":
            titles.append((number, line))
        elif in_header:
            given = [cell for cell in cells if cell]
            # Each segment declares its own length; that of its first channel is enough.
            fields.setdefault(key, []).extend(given[:1] if key == "Samples" else given)
        elif line.strip():
            data.append((number, line))
        if key in ("X_Value", "***End_of_Header***", "***End_Special***"):
            in_header = False
    if len({line for _, line in titles}) > 1:
        raise ReadError("its segments hold different channels; save one segment to a file")
    if len(titles) > 1:
        notes.append(f"Its {len(titles)} segments were joined end to end.")

    is_spectrum = fields.get("X_Dimension", [])[:1] == ["Frequency"]
    intervals = _numbers(fields, "Delta_X")
    step = common_interval(intervals)
    if fields.get("X_Columns") != ["No"]:
        axis_title = "Frequency (Hz)" if is_spectrum else "Time (s)"
        titles = [(number, line.replace("X_Value", axis_title)) for number, line in titles]
    recording = read_table(titles[:1] + data, delimiter)
    recording.notes[:0] = notes
    count = len(recording.values)
    if count < (declared := sum(_numbers(fields, "Samples"))):
        raise ReadError(f"it is truncated: {count} of {declared:.0f} samples; copy it again")
    if recording.axes[0].coordinates is None and step and is_spectrum:
        frequencies = sum(_numbers(fields, "X0")[:1]) + step * np.arange(count)
        recording.axes[0] = Axis("frequency", "the header says so", frequencies, "Hz")
    elif recording.axes[0].coordinates is None:
        recording.axes[0] = Axis("time", "LabVIEW writes a row for each sample")
        recording.axes[1].kind, recording.dt = None, step
    return recording


def _numbers(fields: dict[str, list[str]], key: str) -> list[float]:
    parsed = (parse_number(cell.replace(",", ".")) for cell in fields.get(key, []))
    return [number.real for number in parsed if number is not None]
