"""Choose the wavefield among a file's named arrays."""

import re
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.arrays.coordinates import attach_axes
from wavefactor.io.arrays.variable import Variable, as_text, fields, split_name
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import as_argument, ask_which
from wavefactor.io.tables.steps import Property, adopt_steps


def assemble(
    variables: list[Variable], name: str | None, attributes: Mapping[str, Any] | None = None
) -> Recording:
    """The recording of the array called `name`, or of the only one that can be a wavefield."""
    variables = [column for variable in variables for column in fields(variable)]
    _attach_units(variables)
    chosen = _choose([v for v in variables if v.dtype.kind in "iufc" and v.size > 1], name)
    first = chosen[0]
    if len(chosen) == 1:
        values = first.load()
        values = values.ravel() if first.rank == 1 and not first.dimensions else values
        recording = Recording(values, [Axis() for _ in values.shape])
        recording.notes.append(f"The variable {first.name!r} was read.")
        dimensions = first.dimensions
    else:
        require_room(first.dtype.itemsize, (len(chosen), first.size))
        names = np.array([variable.name for variable in chosen])
        recording = stack_channels([v.load().ravel() for v in chosen], Axis(names=names))
        recording.notes.append(f"{len(chosen)} vectors of one length were taken as the channels.")
        dimensions = ("", *first.dimensions) if len(first.dimensions) == 1 else ()
    # Those stored closest to the wavefield are the likeliest to describe it.
    others = sorted(
        (variable for variable in variables if variable not in chosen),
        key=lambda other: [
            a != b for a, b in zip_longest(first.parts[:-1], other.parts[: len(first.parts) - 1])
        ],
    )
    attach_axes(recording, dimensions, others)
    adopt_steps(recording, _properties(others, {**(attributes or {}), **first.attributes}))
    return recording


def _attach_units(variables: list[Variable]) -> None:
    """Give `x.value` the text of `x.unit`, and `x` that of `x_unit`."""
    texts = {tuple(v.parts): v for v in variables if v.dtype.kind in "US" and v.size == 1}
    for variable in variables:
        *groups, own = variable.parts or [""]
        stem = "" if own in ("value", "values") else f"{own}_"
        for key in ("unit", "units"):
            if text := texts.get((*groups, stem + key)):
                variable.unit = as_text(text.load())


def _choose(numeric: list[Variable], name: str | None) -> list[Variable]:
    """One array, or several vectors that are its channels."""
    scope = numeric
    if name is not None:
        wanted = split_name(name)
        exact = [v for v in numeric if v.parts == wanted]
        by_ending = [v for v in numeric if v.parts[-len(wanted) :] == wanted]
        if len(found := exact or by_ending) == 1:
            return found
        scope = found or [v for v in numeric if v.parts[: len(wanted)] == wanted]
    if arrays := [v for v in scope if v.rank > 1]:
        if len(arrays) == 1:
            return arrays
        raise ask_which("array", _described(arrays))
    vectors = [v for v in scope if v.axis_kind is None]
    if not vectors and scope:
        # With nothing else in the file, a vector called x or y is the measurement.
        vectors = [v for v in scope if v.axis_kind == "position"]
    if len({(v.size, tuple(v.parts[:-1])) for v in vectors}) == 1:
        # HDF5 lists ch10 before ch2.
        if len({re.sub(r"\d+", "", v.name) for v in vectors}) == 1:
            vectors.sort(key=lambda v: [int(number) for number in re.findall(r"\d+", v.name)])
        return vectors
    if not numeric:
        raise ReadError(
            "it holds no array of numbers; save the wavefield as a plain, full matrix "
            "rather than a table, an object or a sparse one"
        )
    listed = sorted(scope or numeric, key=lambda v: -v.size)
    raise ask_which("array", _described(listed), None if scope else name)


def _described(variables: list[Variable]) -> list[str]:
    return [f"{as_argument(v.name)} ({' × '.join(map(str, v.shape))})" for v in variables]


def _properties(others: list[Variable], attributes: Mapping[str, Any]) -> Iterator[Property]:
    stated = [Variable.in_memory(key, value) for key, value in attributes.items()]
    for variable in stated + others:
        # A step may be given once for each axis.
        if variable.dtype.kind in "iuf" and 1 <= variable.size <= 3:
            values = variable.load().ravel()
            if (values == values[0]).all():
                yield variable.label, float(values[0]), ""
