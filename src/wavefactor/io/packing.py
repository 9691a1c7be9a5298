"""Undo the packing that NetCDF's conventions describe in a variable's attributes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

# What NetCDF writes for a missing float when the variable names no fill value.
_DEFAULT_FILL = 9.969209968386869e36


def unpack(values: np.ndarray, attributes: Mapping[str, Any]) -> np.ndarray:
    """Values with their scale and offset applied, and NaN for their fill values."""
    if values.dtype.kind not in "iuf":
        return values
    fills = [np.ravel(attributes.get(key, [])) for key in ("_FillValue", "missing_value")]
    missing = np.isin(values, np.concatenate([*fills, [_DEFAULT_FILL]]))
    if "scale_factor" in attributes or "add_offset" in attributes:
        scale = float(np.ravel(attributes.get("scale_factor", 1))[0])
        values = values * scale + float(np.ravel(attributes.get("add_offset", 0))[0])
    return np.where(missing, np.nan, values) if missing.any() else values
