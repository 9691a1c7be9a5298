"""Checks of a caller's arguments. Each fault is a ValueError that names the mend."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def wavefield(Y: ArrayLike, takes_planes: bool = False) -> np.ndarray:
    """Y as a numeric array, with NaN where it is masked. An array is not copied."""
    try:
        values = np.asarray(Y)
        if values.dtype == object:
            values = values.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"Y must be a rectangular array of numbers ({error})") from error
    if values.dtype.kind not in "biufc":
        raise ValueError(f"Y must hold numbers, not {values.dtype}; convert it first")
    if values.ndim != 2 and not (takes_planes and values.ndim == 3):
        wanted = "positions by times, with 2 axes" + (", or (x, y, time)" if takes_planes else "")
        raise ValueError(f"Y must be {wanted}; its shape is {values.shape}")
    if not values.size:
        raise ValueError(f"Y is empty, with shape {values.shape}; give at least one sample")
    return np.where(Y.mask, np.nan, values) if isinstance(Y, np.ma.MaskedArray) else values


def number(name: str, value: Any, zero_allowed: bool = False) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (
        is_number and np.isfinite(float(value)) and (value > 0 or (zero_allowed and value == 0))
    ):
        wanted = "zero or more" if zero_allowed else "above zero"
        raise ValueError(f"{name} must be a finite number {wanted}, not {value!r}")
    return float(value)


def plane_steps(dx: Any) -> tuple[float, float]:
    """(dx, dy), from one number or a pair."""
    steps = list(dx) if np.ndim(dx) else [dx, dx]
    if len(steps) != 2:
        raise ValueError(f"dx must be one number or a pair (dx, dy), not {dx!r}")
    return number("dx", steps[0]), number("dy", steps[1])


def count(name: str, value: Any) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or value < 1:
        raise ValueError(f"{name} must be a whole number of 1 or more, not {value!r}")
    return int(value)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(options)}, not {value!r}")
    return value
