"""A baseline: the package's by its name, or a user's own as `file.py:function`."""

from collections.abc import Callable
from typing import Any

import numpy as np

from wavefactor.baselines import decompose
from wavefactor.core.geometry import by_position
from wavefactor.core.user_code import load_object
from wavefactor.studies.case import Answer, Case
from wavefactor.studies.loading import allow_neighbours
from wavefactor.studies.methods.linear import interpolate_rows
from wavefactor.studies.study import Skip

#: These take the rows as points on one line.
LINE_ONLY = ("wave_ksvd", "eemd")


def answer(case: Case, name: str) -> Answer:
    """A baseline cannot take NaN, so hidden values are interpolated in time for it."""
    if name in LINE_ONLY and case.positions.ndim > 1:
        raise Skip("it needs its points on a line")
    Y = by_position(case.scan.values)
    if case.whole is not None:
        if (np.isnan(Y).all(axis=1) & ~np.isnan(by_position(case.whole)).all(axis=1)).any():
            raise Skip("it cannot fill in a position that it never sees")
        Y = interpolate_rows(Y, np.arange(Y.shape[1]))
    if file := name.rpartition(":")[0]:
        allow_neighbours(file)
        return Answer(_own_columns(load_object(name), Y, case))
    return Answer(_checked(decompose(name, Y, case.n_modes, seed=case.seed), len(Y)))


def _own_columns(function: Callable[..., Any], Y: np.ndarray, case: Case) -> np.ndarray:
    # It gets a copy, since the next method reads the same record.
    columns = _checked(function(np.array(Y), case.n_modes, case.seed), len(Y))
    columns = columns[:, columns.any(axis=0)]
    return columns / np.linalg.norm(columns, axis=0)


def _checked(returned: Any, n_positions: int) -> np.ndarray:
    shape = getattr(returned, "shape", None)
    if shape is None or len(shape) != 2 or shape[0] != n_positions:
        found = type(returned).__name__ if shape is None else f"the shape {shape}"
        raise ValueError(
            f"it must return an array of {n_positions} positions by columns, not {found}"
        )
    columns = np.asarray(returned, complex if np.iscomplexobj(returned) else float)
    if not np.isfinite(columns).all():
        raise FloatingPointError("its columns hold NaN or infinite values")
    return columns
