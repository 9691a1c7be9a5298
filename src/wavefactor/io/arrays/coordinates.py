"""Find an array's axes among the variables stored beside it."""

import re
from dataclasses import replace

import numpy as np

from wavefactor.io.arrays.variable import Variable, as_text, split_name
from wavefactor.io.axes.labels import label_kind, split_label, unit_kind
from wavefactor.io.axes.spacing import is_ordered
from wavefactor.io.recording import Axis, Kind, Recording


def attach_axes(recording: Recording, dimensions: tuple[str, ...], others: list[Variable]) -> None:
    """Describe the recording's axes by declared dimensions, or else by names and lengths."""
    _name_axes(recording, dimensions, others)
    vectors = [v for v in others if v.rank == 1 and v.size in recording.values.shape]
    numeric = [v for v in vectors if v.dtype.kind in "iufmM"]
    for kind in ("time", "frequency"):
        for vector in numeric:
            if vector.axis_kind == kind:
                _try_as_last_axis(recording, vector)
    for vector in sorted(numeric, key=lambda v: v.label.lower()):
        if vector.axis_kind == "position":
            _try_as_positions(recording, vector)
    for vector in vectors:
        if vector.dtype.kind in "US" and re.search("name|channel|label|sensor", vector.label, re.I):
            axis = recording.axes[recording.values.shape.index(vector.size)]
            axis.names = np.array([as_text(item).strip() for item in vector.load().ravel()])


def _axis(variable: Variable, kind: Kind | None) -> Axis:
    values, (words, unit) = variable.load().ravel(), split_label(variable.label)
    if values.dtype.kind in "mM":
        values, unit, kind = (values - values[0]) / np.timedelta64(1, "s"), "s", "time"
    elif kind == "time":
        # Nanoseconds since 1970 need more digits than a float has.
        values = values - values.min() if values.dtype.kind in "iu" else values
    reason = f"the variable {variable.name!r} runs along it"
    return Axis(kind, reason, values.real, unit, is_x=words.startswith("x"))


def _name_axes(recording: Recording, dimensions: tuple[str, ...], others: list[Variable]) -> None:
    """Use the dimensions that NetCDF and HDF5 can tie to an array."""
    for number, dimension in enumerate(dimensions):
        if not split_name(dimension):
            continue
        own, length = split_name(dimension)[-1], recording.values.shape[number]
        scale = next((v for v in others if v.parts[-1] == own and v.shape == (length,)), None)
        if scale is not None and scale.dtype.kind in "iuf":
            if kind := scale.axis_kind or unit_kind(scale.unit):
                recording.axes[number] = _axis(scale, kind)
        elif kind := label_kind(own):
            recording.axes[number] = Axis(kind, f"its dimension is named {own!r}", is_x=own == "x")


def _vacant(recording: Recording, length: int, kinds: tuple[Kind | None, ...]) -> list[int]:
    """The axes of this length and of these kinds that have no coordinates yet."""
    return [
        number
        for number, axis in enumerate(recording.axes)
        if recording.values.shape[number] == length
        and axis.coordinates is None
        and axis.kind in kinds
    ]


def _try_as_last_axis(recording: Recording, vector: Variable) -> None:
    if any(axis.coordinates is not None and axis.kind != "position" for axis in recording.axes):
        return
    vacant = _vacant(recording, vector.size, (None, "time", "frequency"))
    axis = _axis(vector, vector.axis_kind)
    if vacant and is_ordered(np.asarray(axis.coordinates, dtype=float)):
        if len(vacant) > 1:
            axis.reason += ", though it fits another too; set --time-axis if that is wrong"
        recording.axes[vacant[-1]] = axis


def _try_as_positions(recording: Recording, vector: Variable) -> None:
    vacant = _vacant(recording, vector.size, (None, "position"))
    # A line scan along y stores its constant x as well.
    if vacant and np.ptp(vector.load()):
        names = recording.axes[vacant[0]].names
        recording.axes[vacant[0]] = replace(_axis(vector, "position"), names=names)
        recording.notes.append(f"The variable {vector.name!r} gives positions on axis {vacant[0]}.")
