"""`complete`: the field where no sensor measured it."""

import math
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefactor.analysis.completion.gaps import fill_gaps
from wavefactor.analysis.completion.plane import complete_plane
from wavefactor.analysis.completion.prediction import Alias, predict
from wavefactor.analysis.inputs import REMEDY, finite_list, line_record
from wavefactor.core.geometry import grid_spacing
from wavefactor.core.memory import require_memory
from wavefactor.core.scan import Scan, positions_of, spacing_of
from wavefactor.estimation.validation import folds, held_out_error
from wavefactor.io.conversion import UNIT, as_scan

# A fit costs the cube of its sensors, so a long line is taken a stretch at a time.
_STRETCH, _OVERLAP = 30, 5
# The stretches share these, so that a long line is still filled in seconds.
_TILINGS = 12
# Measured at the peak of memory.
_BYTES_A_VALUE, _BYTES_A_STRETCH_VALUE = 32, 120
_LEAST_SENSORS = 2
# How closely sensors keep to a lattice, up to 1, and how far a target is off it, in radians.
_ON_LATTICE, _OFF_LATTICE = 0.8, 0.5
_HELD_OUT_SHARE, _FOLDS = 0.1, 3


class Completion(NamedTuple):
    values: np.ndarray
    #: A caution, where the layout leaves the answer open.
    aliasing: str | None


def complete(
    Y: ArrayLike | Scan,
    dx: float | tuple[float, float] = UNIT,
    positions: ArrayLike | None = None,
    at: ArrayLike | None = None,
) -> np.ndarray:
    """Fill dead sensors, gaps and scattered samples from the waves that the rest have seen.

    Parameters
    ----------
    Y : array_like
        Positions by times, or (x, y, time); real or complex. NaN marks a missing value.
    dx : float
        The step in metres. It matters only with `at`, or as a pair (dx, dy) on a rectangle.
    positions : array_like, optional
        Each row's position in metres, in place of `dx`.
    at : array_like, optional
        Positions in metres at which to give the field, in place of Y's own.

    Returns
    -------
    ndarray
        Y with its NaNs filled, or a row for each of `at`. Observed values are unchanged.

    Warns
    -----
    UserWarning
        If the working sensors are on a coarser even grid than the positions asked for.
    """
    scan = as_scan(Y, dx, positions=positions, takes_planes=True)
    if scan.values.ndim == 3:
        if at is not None:
            raise ValueError("at is for a line of sensors; leave it out for (x, y, time)")
        return complete_plane(scan.values, spacing_of(scan))
    completion = find_completion(scan, at)
    if completion.aliasing:
        warnings.warn(completion.aliasing, stacklevel=2)
    return completion.values


# The matrices are small and many, and threads would spend most of the time waiting.
@threadpool_limits.wrap(1)
def find_completion(scan: Scan, at: ArrayLike | None = None) -> Completion:
    (values, record), places = line_record(scan, _LEAST_SENSORS, _BYTES_A_VALUE), positions_of(scan)
    targets = places if at is None else finite_list("at", at)
    sensors = record.sensors[np.argsort(places[record.sensors])]
    known, step = places[sensors], grid_spacing(places[sensors])
    steps, wanted = (known - known[0]) / step, (targets - known[0]) / step
    nearest = np.searchsorted((steps[1:] + steps[:-1]) / 2, wanted)
    is_new = np.abs(wanted - steps[nearest]) > 1e-9
    crowd = np.bincount(nearest[is_new] // _STRETCH, minlength=1).max() + len(sensors[:_STRETCH])
    require_memory(
        values.shape[1] * (values.itemsize * len(targets) + _BYTES_A_STRETCH_VALUE * crowd),
        f"filling {len(targets):,} positions at {values.shape[1]:,} times",
        REMEDY,
    )
    filled = np.empty((len(targets), values.shape[1]), values.dtype)
    coarsest, row_step = 0.0, grid_spacing(places)
    stretches = max(1, math.ceil((len(sensors) - 2 * _OVERLAP) / (_STRETCH - 2 * _OVERLAP)))
    tilings = max(1, _TILINGS // stretches)
    for core in np.array_split(np.arange(len(sensors)), stretches):
        first = max(0, core[0] - _OVERLAP)
        near = slice(first, core[-1] + 1 + _OVERLAP)
        here = np.isin(nearest, core)
        lattice = _lattice(steps[near])
        local = (steps[near] - steps[first]) / (lattice or 1)
        seen = fill_gaps(values[sensors[near]] / record.scale, local)
        filled[here] = seen[nearest[here] - first]
        if (new := here & is_new).any():
            between = (wanted[new] - steps[first]) / (lattice or 1)
            alias = _alias(local, between, lattice * step / row_step)
            filled[new] = predict(seen, local, between, alias, tilings)
            coarsest = max(coarsest, (alias != "by data") * lattice * step)
    filled *= record.scale
    aliasing = None
    if coarsest:
        aliasing = (
            f"the working sensors lie on a grid of step {coarsest:g}, so waves shorter than "
            f"{2 * coarsest:g} may be filled in as their aliases; add sensors off that grid"
        )
    return Completion(filled, aliasing)


def completion_error(scan: Scan) -> float:
    """The relative error on working sensors that are hidden in turn; NaN if too few work."""
    (values, record), places = line_record(scan, _LEAST_SENSORS, _BYTES_A_VALUE), positions_of(scan)
    working = places[record.sensors]
    inner = np.isin(places, working) & (places > working.min()) & (places < working.max())
    return held_out_error(
        values / record.scale,
        lambda rest: find_completion(replace(scan, values=rest)).values,
        folds(inner, _HELD_OUT_SHARE, _FOLDS),
    )


def _lattice(steps: np.ndarray) -> float:
    """The usual gap, if nearly all the sensors are a whole number of such gaps apart; else 0."""
    gap = float(np.quantile(np.diff(steps), 0.5, method="lower"))
    return gap if abs(np.exp(2j * np.pi * steps / gap).mean()) > _ON_LATTICE else 0.0


def _alias(steps: np.ndarray, wanted: np.ndarray, thinning: float) -> Alias:
    """`thinning` is the step of the sensors' lattice over that of all the rows; 0 for none."""
    turns = np.exp(2j * np.pi * wanted) * np.exp(-2j * np.pi * steps).mean()
    if not thinning or np.abs(np.angle(turns)).max() <= _OFF_LATTICE:
        return "by data"
    # An array is laid out to resolve its waves, but what is left of it may not.
    return "by delay" if round(thinning) > 1 else "longest"
