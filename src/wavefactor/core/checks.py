"""Checks of a caller's arguments. Each fault is a ValueError that names the remedy."""

import os
import sys
from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavefactor.core.points import along_line, in_plane
from wavefactor.core.scan import Scan

# Settings outside these limits are slips, and their squares and quotients would overflow.
_SMALLEST, _LARGEST = 1e-100, 1e100
_MOST_ASPECT = 1000


def numbers(name: str, given: Any) -> np.ndarray:
    """A numeric array, with NaN where `given` is masked. A plain array is not copied."""
    try:
        # A list of masked rows keeps its masks only this way.
        array = np.ma.asarray(given) if isinstance(given, list | tuple) else given
        values = np.asarray(array)
        if values.dtype == object:
            values = _from_objects(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of numbers ({error})") from error
    if values.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, not {values.dtype}; convert it first")
    is_masked = isinstance(array, np.ma.MaskedArray) and np.ma.is_masked(array)
    return np.where(array.mask, np.nan, values) if is_masked else values


def _from_objects(cells: np.ndarray) -> np.ndarray:
    """As from a DataFrame of mixed or nullable columns."""
    from pandas import isna

    values = np.where(isna(cells), np.nan, cells).astype(complex)
    return values if values.imag.any() else values.real


def wavefield(Y: ArrayLike, takes_planes: bool = False) -> np.ndarray:
    """Y as `numbers` gives it, if it has the axes of a scan."""
    values = numbers("Y", Y)
    if values.ndim != 2 and not (takes_planes and values.ndim == 3):
        wanted = "positions by times, with 2 axes" + (", or (x, y, time)" if takes_planes else "")
        raise ValueError(f"Y must be {wanted}; its shape is {values.shape}")
    if not values.size:
        raise ValueError(f"Y is empty, with shape {values.shape}; give at least one sample")
    return values


def refuse_infinities(name: str, values: ArrayLike) -> None:
    if np.isinf(values).any():
        raise ValueError(f"{name} holds infinite values; set them to NaN to mark them as missing")


def coordinates(name: str, given: ArrayLike, count: int, axis: str) -> np.ndarray:
    """Distinct real numbers, one for each `axis` ("row" or "column") of Y."""
    values = numbers(name, given)
    if values.shape != (count,):
        raise ValueError(
            f"{name} must be {count} finite numbers, one for each {axis} of Y; "
            f"got shape {values.shape}"
        )
    if np.iscomplexobj(values) or not (np.abs(values := values.astype(float)) < _LARGEST).all():
        raise ValueError(f"{name} must be real, finite numbers; correct or drop the others")
    ordered = np.sort(values)
    if (repeats := ordered[1:][np.diff(ordered) < _SMALLEST]).size:
        raise ValueError(
            f"{name.removesuffix('s')} {repeats[0]:g} is repeated; "
            f"average those {axis}s or drop one"
        )
    return values


def distinct_points(given: ArrayLike, count: int) -> np.ndarray:
    """Distinct points of two or three coordinates, one for each row of Y."""
    values = numbers("points", given)
    if values.shape not in ((count, 2), (count, 3)):
        raise ValueError(
            f"points must have shape ({count}, 2), an x and a y for each row of Y; "
            f"got shape {values.shape}"
        )
    if np.iscomplexobj(values) or not (np.abs(values := values.astype(float)) < _LARGEST).all():
        raise ValueError("points must be real, finite numbers; correct or drop the others")
    distinct, counts = np.unique(values, axis=0, return_counts=True)
    if len(distinct) < count:
        repeated = ", ".join(f"{value:g}" for value in distinct[counts.argmax()])
        raise ValueError(f"point ({repeated}) is repeated; average those rows or drop one")
    return values


def placed(scan: Scan, positions: Any, points: Any) -> Scan:
    """The scan at the positions or points that are given, or else at its own."""
    if positions is not None and points is not None:
        raise ValueError("give positions for a line or points for a plane, but not both")
    if not (is_given := positions is not None or points is not None):
        positions, points = scan.positions, scan.points
    if scan.values.ndim == 3 and (positions is not None or points is not None):
        name = "positions is for a line" if points is None else "points is for a list"
        raise ValueError(f"{name} of sensors; for a plane stored as a grid give dx=(dx, dy)")
    if points is not None:
        points = distinct_points(points, len(scan.values))
        positions, scan = along_line(points), replace(scan, dx=None)
        points = in_plane(points) if positions is None else None
    if points is not None and points.shape[1] == 3:
        if is_given:
            raise ValueError("points must lie in one plane; give (x, y) on the unrolled surface")
        points = None
    if positions is not None:
        positions = coordinates("positions", positions, len(scan.values), "row")
    return replace(scan, positions=positions, points=points)


def number(name: str, value: Any, zero_allowed: bool = False) -> float:
    value = _scalar(value)
    is_number = isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)
    if not (is_number and (0 < value <= sys.float_info.max or (zero_allowed and value == 0))):
        wanted = "zero or more" if zero_allowed else "above zero"
        raise ValueError(f"{name} must be a finite number {wanted}, not {value!r}")
    return float(value)


def setting(name: str, value: Any, zero_allowed: bool = False) -> float:
    """A number that does not scale with the data."""
    if (size := number(name, value, zero_allowed)) > _LARGEST:
        raise ValueError(f"{name} must be at most {_LARGEST:g}, not {size:g}")
    return size


def step(name: str, value: Any) -> float:
    """A step in metres or seconds."""
    if (size := setting(name, value)) < _SMALLEST:
        raise ValueError(f"{name} must be at least {_SMALLEST:g}, not {size:g}")
    return size


def time_step(value: Any) -> float:
    """`dt` in seconds, from a number or from a duration of NumPy, pandas or `datetime`."""
    # A pandas Timedelta is a `timedelta` too, but only its NumPy form keeps the nanoseconds.
    if isinstance(value, timedelta):
        value = getattr(value, "asm8", None) or np.timedelta64(value)
    if getattr(getattr(value, "dtype", None), "kind", None) == "m":
        if np.datetime_data(value.dtype)[0] in ("generic", "M", "Y"):
            raise ValueError(f"dt must have a unit of fixed length, such as 'ms'; got {value!r}")
        value = np.asarray(value) / np.timedelta64(1, "s")
    return step("dt", value)


def plane_steps(dx: Any) -> tuple[float, float]:
    """(dx, dy), from one number or a pair."""
    is_several = np.iterable(_scalar(dx)) and not isinstance(dx, str)
    steps = list(dx) if is_several else [dx, dx]
    if len(steps) != 2:
        raise ValueError(f"dx must be one number or a pair (dx, dy), not {dx!r}")
    dx, dy = step("dx", steps[0]), step("dy", steps[1])
    if max(dx, dy) > _MOST_ASPECT * min(dx, dy):
        raise ValueError(
            f"dx = {dx:g} and dy = {dy:g} differ over {_MOST_ASPECT} times; give both in metres"
        )
    return dx, dy


def count(name: str, value: Any) -> int:
    value = _scalar(value)
    if (
        not isinstance(value, Integral)
        or isinstance(value, bool)
        or not 1 <= int(value) <= sys.maxsize
    ):
        raise ValueError(f"{name} must be a whole number of 1 or more, not {value!r}")
    return int(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(options)}, not {value!r}")
    return value


def path(value: Any) -> Path:
    if not isinstance(value, str | bytes | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(value).__name__}")
    # Path.expanduser raises on a name such as "~scan.npy".
    return Path(os.path.expanduser(os.fsdecode(value)))  # noqa: PTH111


def _scalar(value: Any) -> Any:
    """An .npz or a .mat file gives a number as an array of one value."""
    is_single = isinstance(value, np.ndarray | np.generic) and value.size == 1
    # As an item, a duration in nanoseconds would be a bare integer.
    return value.item() if is_single and value.dtype.kind not in "mM" else value
