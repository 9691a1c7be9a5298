"""An xarray.DataArray or a DataFrame as a Scan. Neither library is imported."""

from typing import Any

import numpy as np

from wavefactor.core import checks
from wavefactor.core.scan import Scan
from wavefactor.io.arrays.coordinates import attach_axes
from wavefactor.io.arrays.variable import Variable
from wavefactor.io.axes.arrangement import arrange, as_plane
from wavefactor.io.recording import Axis, ReadError, Recording


def from_labelled(Y: Any, single_field: bool) -> Scan | None:
    """Y with the axes that its labels give, or None if they name no axis."""
    if hasattr(Y, "dims") and hasattr(Y, "coords"):
        dimensions, coordinates = tuple(map(str, Y.dims)), _array_coordinates(Y)
    elif hasattr(Y, "index") and hasattr(Y, "columns"):
        coordinates = _frame_coordinates(Y)
        dimensions = tuple(coordinate.name for coordinate in coordinates)
    else:
        return None
    values = checks.wavefield(Y, takes_planes=True)
    recording = Recording(values, [Axis() for _ in values.shape])
    attach_axes(recording, dimensions, coordinates)
    kinds = [axis.kind for axis in recording.axes]
    if not any(kinds):
        return None
    try:
        return arrange(as_plane(recording) if single_field else recording, None)
    except ReadError as error:
        raise ValueError(f"Y cannot be used, since {error}") from None


def _array_coordinates(array: Any) -> list[Variable]:
    coordinates = []
    for name, labels in array.coords.items():
        coordinate = Variable.in_memory(str(name), labels.values)
        coordinate.unit = str(labels.attrs.get("units", ""))
        coordinate.dimensions = tuple(map(str, labels.dims))
        coordinates.append(coordinate)
    return coordinates


def _frame_coordinates(frame: Any) -> list[Variable]:
    coordinates = []
    for labels, name in ((frame.index, "index"), (frame.columns, "sensor")):
        values = np.asarray(labels)
        if labels.dtype.kind in "mM":
            name, values = "time (s)", np.asarray((labels - labels.min()).total_seconds())
        elif labels.name is not None:
            name = str(labels.name)
        coordinates.append(Variable.in_memory(name, values))
    return coordinates
