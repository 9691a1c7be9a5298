"""A control for hidden values: linear interpolation between the sensors seen at each time."""

import numpy as np

from wavefactor.studies.case import Answer, Case
from wavefactor.studies.study import Skip


def answer(case: Case) -> Answer:
    if case.whole is None or case.positions.ndim > 1:
        raise Skip("it fills in hidden values along a line")
    order = np.argsort(case.positions)
    filled = interpolate_rows(case.scan.values[order].T, case.positions[order]).T
    return Answer(np.empty((len(filled), 0)), filled[np.argsort(order)])


def interpolate_rows(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Fill each row's NaN, with its nearest value beyond the ends. An empty row becomes zeros."""
    filled = np.zeros_like(values)
    for target, row, seen in zip(filled, values, ~np.isnan(values), strict=True):
        if seen.any():
            target[:] = np.interp(places, places[seen], row[seen])
    return filled
