"""Find an array's axes among the variables stored beside it."""

import re

import numpy as np

from wavefactor.core.points import MOST_COMPONENTS
from wavefactor.core.units import Kind, unit_kind
from wavefactor.io.arrays.variable import Variable, as_text, split_name
from wavefactor.io.axes.labels import label_kind, split_label
from wavefactor.io.axes.spacing import is_ordered
from wavefactor.io.recording import Axis, Recording

_SENSORS = re.compile("(channel|sensor|point|node|trace|station|receiver)s?|locus", re.IGNORECASE)
_LETTER = re.compile(r"\b([xyz])(?:vec|axis|pos\w*|coords?)?\b")
_Sources = dict[int, list[Variable]]


def attach_axes(recording: Recording, dimensions: tuple[str, ...], others: list[Variable]) -> None:
    """Describe the recording's axes by declared dimensions, or else by names and lengths."""
    axes, shape = recording.axes, recording.values.shape
    for number, dimension in enumerate(dimensions):
        own = "".join(split_name(dimension)[-1:])
        if kind := "position" if _SENSORS.fullmatch(own) else label_kind(own):
            axes[number] = Axis(kind, f"its dimension is named {own!r}", is_x=own == "x")
    # Where both fit, complex values are spectra and real ones are signals.
    clocks = ("frequency", "time") if np.iscomplexobj(recording.values) else ("time", "frequency")
    scales = [v for v in others if v.parts in map(split_name, dimensions)]
    # The dimensions' own variables go first, then the nearest; and x goes before y.
    ranked = scales + sorted((v for v in others if v not in scales), key=_letter)
    kinds = {v: v.axis_kind or (unit_kind(v.unit) if v in scales else None) for v in ranked}
    sources: _Sources = {}
    for variable in (v for kind in (*clocks, "position") for v in ranked if kinds[v] == kind):
        if fit := fit_of(variable, shape, dimensions):
            _attach(recording, variable, _axis(variable, kinds[variable], fit[0]), fit[1], sources)
    for texts in (v for v in others if v.dtype.kind in "US" and v.rank == 1 and v.size in shape):
        if re.search("name|channel|label|sensor", texts.label, re.IGNORECASE):
            names = [as_text(item).strip() for item in texts.load().ravel()]
            axes[shape.index(texts.size)].names = np.array(names)


def fit_of(
    variable: Variable, shape: tuple[int, ...], dimensions: tuple[str, ...]
) -> tuple[np.ndarray, list[int]] | None:
    """The coordinates in a vector, a list of points or a mesh, and the axes that they fit."""
    if variable.dtype.kind not in "iufmM" or not variable.rank:
        return None
    declared = variable.dimensions or [d for d in dimensions if split_name(d) == variable.parts]
    fits = [number for number, length in enumerate(shape) if length == max(variable.shape)]
    fits = [n for n in fits if not (declared and dimensions) or dimensions[n] in declared]
    if variable.rank == 1:
        return (variable.load().ravel(), fits) if fits else None
    for start in range(len(shape)):
        if shape[start : start + len(variable.shape)] == variable.shape:
            mesh = variable.load()
            varying = [n for n in range(mesh.ndim) if np.ptp(mesh, axis=n).any()]
            if len(varying) == 1:
                line = np.moveaxis(mesh, varying[0], 0)
                return line.reshape(len(line), -1)[:, 0], [start + varying[0]]
    is_list = len(variable.shape) == 2 and min(variable.shape) <= MOST_COMPONENTS
    if is_list and fits and variable.axis_kind == "position" and variable.size < np.prod(shape):
        return np.moveaxis(variable.load(), int(np.argmax(variable.shape)), 0), fits
    return None


def _axis(variable: Variable, kind: Kind | None, values: np.ndarray) -> Axis:
    unit = split_label(variable.label)[1]
    if values.dtype.kind in "mM":
        values, unit = (values - values[0]) / np.timedelta64(1, "s"), "s"
    reason = f"the variable {variable.name!r} runs along it"
    return Axis(kind, reason, values, unit, is_x=_letter(variable) == "x")


def _letter(variable: Variable) -> str:
    """Which of x, y and z it is, if any."""
    return "".join(_LETTER.findall(split_label(variable.label)[0]))


def _attach(
    recording: Recording, variable: Variable, axis: Axis, fits: list[int], sources: _Sources
) -> None:
    axes, values = recording.axes, np.asarray(axis.coordinates)
    is_place = axis.kind == "position"
    # A line scan along y stores its constant x as well.
    if not (np.ptp(values) if is_place else is_ordered(values.astype(float))):
        return
    fits = [n for n in fits if axes[n].kind is None or (axes[n].kind == "position") == is_place]
    has_clock = not is_place and any(axes[number].kind != "position" for number in sources)
    if (vacant := [number for number in fits if number not in sources]) and not has_clock:
        number = vacant[0 if is_place else -1]
        if is_place:
            recording.notes.append(f"{variable.name!r} gives the positions on axis {number}.")
        elif len(vacant) > 1:
            axis.reason += ", though it fits another too; set --time-axis if that is wrong"
        axis.names, axes[number], sources[number] = axes[number].names, axis, [variable]
    elif taken := [number for number in fits if number in sources]:
        held, letters = axes[taken[0]], [_letter(v) for v in (*sources[taken[0]], variable)]
        if all(letters) and len(set(letters)) == len(letters) and held.unit == axis.unit:
            held.coordinates = np.column_stack([np.asarray(held.coordinates), values])
            sources[taken[0]].append(variable)
        elif not np.array_equal(np.asarray(held.coordinates), values):
            used = sources[taken[0]][0].name
            recording.notes.append(f"{variable.name!r} fits the axis too, but {used!r} was used.")
