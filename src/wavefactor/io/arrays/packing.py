"""Undo the packing that NetCDF's conventions describe in a variable's attributes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wavefactor.io.limits import require_room

# What NetCDF writes for a missing float when the variable names no fill value.
_DEFAULT_FILL = 9.969209968386869e36


def unpack(values: np.ndarray, attributes: Mapping[str, Any]) -> np.ndarray:
    """Values with their scale and offset applied, and NaN for their fill values."""
    if values.dtype.kind not in "iuf":
        return values
    fills = [np.ravel(attributes.get(key, [])) for key in ("_FillValue", "missing_value")]
    require_room(2, values.shape)
    missing = np.isin(values, np.concatenate([*fills, [_DEFAULT_FILL]]))
    if not (missing.any() or "scale_factor" in attributes or "add_offset" in attributes):
        return values
    require_room(np.result_type(values, 1.0).itemsize, values.shape)
    unpacked = np.asarray(values * float(np.ravel(attributes.get("scale_factor", 1))[0]))
    unpacked += float(np.ravel(attributes.get("add_offset", 0))[0])
    unpacked[missing] = np.nan
    return unpacked
