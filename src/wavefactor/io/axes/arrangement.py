"""Turn an array as stored into a Scan: time last, and axes in SI units."""

from dataclasses import replace

import numpy as np

from wavefactor.core.scan import Scan
from wavefactor.io.axes.labels import unit_scale
from wavefactor.io.axes.spacing import even_step, is_counter, is_ramp, on_even_times
from wavefactor.io.recording import Axis, Kind, ReadError, Recording
from wavefactor.io.selection import select

_SI: dict[Kind, str] = {"time": "seconds", "frequency": "hertz", "position": "metres"}
# An unmarked axis must be this many times longer than the others to displace the last as time.
_MUCH_LONGER = 4
#: An axis this short holds directions of motion, not points of a plane.
MOST_COMPONENTS = 3


def arrange(recording: Recording, time_axis: int | None) -> Scan:
    """Put time last and work out the steps, with a note for every choice."""
    _check_values(recording.values)
    notes = list(recording.notes)
    shape = recording.values.shape
    last, reason = _find_time_axis(recording, time_axis)
    clock = recording.axes[last]
    if clock.kind == "position":
        clock = Axis(stride=clock.stride)
    kind: Kind = clock.kind or "time"
    place = ("rows", "columns")[last] if len(shape) == 2 else "from 0"
    size = " × ".join(map(str, shape))
    notes.append(f"Axis {last} ({place}) of the {size} array was taken as {kind}: {reason}.")

    space = [axis for number, axis in enumerate(recording.axes) if number != last]
    values, space = _line_or_plane(np.moveaxis(recording.values, last, -1), space, notes)
    if clock.coordinates is None and values.ndim == 2:
        values, space, clock = _split_off_times(values, space[0], clock, notes)

    dt = recording.dt * clock.stride if recording.dt and kind == "time" else None
    ticks = _in_si(clock, kind, notes)
    if ticks is not None and kind == "time":
        stated = dt
        values, dt = on_even_times(values, ticks, notes)
        if stated and dt and not np.isclose(stated, dt, rtol=1e-3, atol=0):
            notes.append(f"The times give dt = {dt:g} s, which overrules the stated {stated:g} s.")
    dx, dy, positions = _spacing(space, recording.dx, notes)
    names = space[0].names if values.ndim == 2 else None
    return Scan(
        values=values,
        dx=dx,
        dy=dy,
        dt=dt,
        positions=positions,
        frequencies=ticks if kind == "frequency" else None,
        channels=None if names is None else tuple(map(str, names)),
        notes=tuple(notes),
    )


def as_plane(recording: Recording) -> Recording:
    """Take two axes as x and y, unless the file marks one of them as time or frequency."""
    if recording.values.ndim != 2 or {"time", "frequency"} & {axis.kind for axis in recording.axes}:
        return recording
    added = Axis("time", "it was added, since the file holds a single field")
    return replace(recording, values=recording.values[..., None], axes=[*recording.axes, added])


def _check_values(values: np.ndarray) -> None:
    if values.dtype.kind not in "iufc":
        raise ReadError(f"its array holds {values.dtype}, not numbers; save real or complex values")
    if values.size < 2:
        raise ReadError(
            f"the array is empty or a single number (shape {values.shape}); give positions by times"
        )


def _find_time_axis(recording: Recording, asked: int | None) -> tuple[int, str]:
    shape, axes = recording.values.shape, recording.axes
    if asked is not None:
        if not isinstance(asked, int | np.integer) or not -len(shape) <= asked < len(shape):
            raise ReadError(
                f"time axis {asked!r} is not an axis of shape {shape}; give 0 to {len(shape) - 1}"
            )
        return int(asked) % len(shape), "as asked"
    for number, axis in enumerate(axes):
        if axis.kind in ("time", "frequency"):
            return number, axis.reason
    free = [number for number, axis in enumerate(axes) if axis.kind is None]
    if len(free) == 1:
        return free[0], "no other axis can be"
    remedy = "; set --time-axis if that is wrong"
    if not free:
        return len(shape) - 1, f"it is the last, though every axis is named as a position{remedy}"
    longest = max(reversed(free), key=lambda number: shape[number])
    runner_up = max(shape[number] for number in free if number != longest)
    ends_in_components = len(shape) > 2 and shape[free[-1]] <= MOST_COMPONENTS
    if shape[longest] >= _MUCH_LONGER * runner_up or ends_in_components:
        return longest, f"the file does not say, and it is the longest{remedy}"
    return free[-1], f"the file does not say, and it is the last{remedy}"


def _line_or_plane(
    values: np.ndarray, space: list[Axis], notes: list[str]
) -> tuple[np.ndarray, list[Axis]]:
    """Leave one or two axes of space before the last axis."""
    kept = [number for number, length in enumerate(values.shape[:-1]) if length > 1]
    if not kept:
        notes.append("It holds a single channel.")
        return values.reshape(1, -1), space[:1] or [Axis()]
    if len(kept) > 2:
        raise ReadError(
            "the array has more axes than x, y and time; "
            "pick one component with an index, as in --variable '[..., 0]'"
        )
    values = values.squeeze(tuple(set(range(len(space))) - set(kept)))
    space = [space[number] for number in kept]
    if len(space) == 2 and space[1].is_x and not space[0].is_x:
        notes.append("The file stores y before x, so the two were swapped.")
        return values.swapaxes(0, 1), space[::-1]
    if len(space) == 2 and not all(axis.kind for axis in space):
        notes.append(
            "The other two axes were taken as x and y. If one of them counts components or "
            "repeats, pick one with an index, as in --variable '[:, :, 0]'."
        )
    return values, space


def _split_off_times(
    values: np.ndarray, line: Axis, clock: Axis, notes: list[str]
) -> tuple[np.ndarray, list[Axis], Axis]:
    """Take unmarked sample numbers and times, stored before the sensors, as the axis."""
    while clock.coordinates is None and is_ramp(values[0]) and not is_ramp(values[-1]):
        if is_counter(values[0]):
            notes.append("The first series counts the samples, so it was left out.")
        else:
            notes.append("The first series rises evenly, so it was taken as an axis, not a sensor.")
            clock = replace(clock, coordinates=values[0].real.astype(float))
        rest = select(Recording(values, [line, clock]), (slice(1, None),))
        values, line = rest.values, rest.axes[0]
    return values, [line], clock


def _in_si(axis: Axis, kind: Kind, notes: list[str]) -> np.ndarray | None:
    if axis.coordinates is None or axis.kind not in (kind, None):
        return None
    if not axis.unit:
        notes.append(f"The {kind} axis has no unit; {_SI[kind]} were assumed.")
    scale = unit_scale(axis.unit, kind) if axis.unit else 1.0
    if scale is None:
        notes.append(f"The {kind} axis is in {axis.unit!r}, an unknown unit, so it was not used.")
        return None
    return np.asarray(axis.coordinates, dtype=float) * scale


def _spacing(
    space: list[Axis], stated: float | None, notes: list[str]
) -> tuple[float | None, float | None, np.ndarray | None]:
    """The step along x, that along y if it differs, and the positions of a line scan."""
    steps = []
    for axis in space:
        positions = _in_si(axis, "position", notes)
        if positions is None:
            steps.append(stated * axis.stride if stated else None)
        else:
            steps.append(abs(even_step(positions) or 0) or None)
    dx, dy = steps[0], steps[-1]
    if dx and dy and not np.isclose(dx, dy, rtol=1e-3, atol=0):
        notes.append(f"The steps differ: dx is {dx:g} m along x, but y has steps of {dy:g} m.")
        return dx, dy, None
    return dx, None, positions if len(space) == 1 else None
