"""`complete`: the field where no sensor measured it."""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefactor.analysis.completion.aliasing import alias_rule, aliased_branches, lattice_of
from wavefactor.analysis.completion.plane import HELD_OUT_SHARE, complete_plane
from wavefactor.analysis.completion.prediction import predict
from wavefactor.analysis.inputs import BYTES_A_VALUE, REMEDY, finite_list, line_record
from wavefactor.analysis.packets.gaps import fill_gaps
from wavefactor.analysis.packets.subarrays import SUBARRAY, subarrays
from wavefactor.core.geometry import grid_spacing
from wavefactor.core.memory import require_memory
from wavefactor.core.scan import Scan, positions_of, spacing_of
from wavefactor.estimation.validation import folds, held_out_error
from wavefactor.io.conversion import UNIT, as_scan

# The subarrays share so many partitions into wave packets, so a long line takes seconds.
_PARTITIONS = 12
# They share the folds of the error's estimate too. A subarray has about ten sensors held out.
_FOLDS = 3


class Completion(NamedTuple):
    values: np.ndarray
    #: Where the layout or the noise leaves the answer open.
    cautions: list[str]


def complete(
    Y: ArrayLike | Scan,
    dx: float | tuple[float, float] = UNIT,
    positions: ArrayLike | None = None,
    at: ArrayLike | None = None,
    *,
    denoise: bool = False,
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
    denoise : bool
        Whether to replace the observed values too, by the waves that were fitted to them.

    Returns
    -------
    ndarray
        Y with its NaNs filled, or a row for each of `at`. Observed values are unchanged,
        unless `denoise` is set.

    Warns
    -----
    UserWarning
        If the working sensors are on a coarser even grid than the positions asked for, or if
        they hold only noise.
    """
    scan = as_scan(Y, dx, positions=positions, takes_planes=True)
    if not isinstance(denoise, bool | np.bool_):
        raise ValueError(f"denoise must be True or False, not {denoise!r}")
    if scan.points is not None:
        raise ValueError("complete takes a line or a grid; fit scattered points with factorize")
    if scan.values.ndim == 3:
        if at is not None:
            raise ValueError("at is for a line of sensors; leave it out for (x, y, time)")
        return complete_plane(scan.values, spacing_of(scan), denoise)
    completion = find_completion(scan, at, denoise)
    for caution in completion.cautions:
        warnings.warn(caution, stacklevel=2)
    return completion.values


# The matrices are small and many, and threads would spend most of the time waiting.
@threadpool_limits.wrap(1)
def find_completion(
    scan: Scan, at: ArrayLike | None = None, denoise: bool = False, partitions: int = _PARTITIONS
) -> Completion:
    (values, scale, sensors), places = _working_sensors(scan), positions_of(scan)
    targets = places if at is None else finite_list("at", at)
    known, spacing = places[sensors], grid_spacing(places[sensors])
    positions, wanted = (known - known[0]) / spacing, (targets - known[0]) / spacing
    nearest = np.searchsorted((positions[1:] + positions[:-1]) / 2, wanted)
    is_new = denoise | ~np.isclose(wanted, positions[nearest], rtol=0)
    rows = np.bincount(nearest[is_new] // SUBARRAY, minlength=1).max() + len(known[:SUBARRAY])
    require_memory(
        values.shape[1] * (values.itemsize * len(targets) + BYTES_A_VALUE * rows),
        f"filling {len(targets):,} positions at {values.shape[1]:,} times",
        REMEDY,
    )
    seen = fill_gaps(values[sensors] / scale, positions)
    filled, coarsest, is_noise = seen[nearest], 0.0, []
    parts = subarrays(len(sensors))
    for core, near in parts:
        if not (new := is_new & np.isin(nearest, core)).any():
            continue
        lattice, origin = lattice_of(positions[near]), positions[near][0]
        local, between = ((x - origin) / (lattice or 1) for x in (positions[near], wanted[new]))
        alias = alias_rule(local, between, lattice * spacing / grid_spacing(places))
        rest, guided = seen[near], np.zeros(1)
        if alias != "by data":
            branches, is_two_way = aliased_branches(rest, local, np.append(local, between))
            alias = "longest" if is_two_way else alias
            rest, guided = rest - branches[: len(local)], branches[len(local) :]
            coarsest = max(coarsest, lattice * spacing)
        prediction = predict(rest, local, between, alias, max(1, partitions // len(parts)))
        filled[new] = prediction.values + guided
        is_noise.append(prediction.is_noise and not guided.any())
    filled *= scale
    return Completion(filled, _cautions(coarsest, bool(is_noise) and all(is_noise)))


def completion_error(scan: Scan) -> float:
    """The relative error on working sensors that are hidden in turn; NaN if too few work.

    To save time each subarray has one partition into wave packets, so this errs on the high side.
    """
    (values, scale, sensors), places = _working_sensors(scan), positions_of(scan)
    inner = np.isin(np.arange(len(values)), sensors[1:-1])

    def fill(rest: np.ndarray) -> np.ndarray:
        hidden = inner & np.isnan(rest).all(axis=1)
        rest[hidden] = find_completion(replace(scan, values=rest), places[hidden], False, 1).values
        return rest

    count = max(1, _FOLDS // len(subarrays(len(sensors))))
    return held_out_error(values / scale, fill, folds(inner, HELD_OUT_SHARE, count))


def _working_sensors(scan: Scan) -> tuple[np.ndarray, float, np.ndarray]:
    """The values, their scale, and the rows that hold data in the order of their positions."""
    values, record = line_record(scan, 2, copies=SUBARRAY / max(SUBARRAY, len(scan.values)))
    return values, record.scale, record.sensors[np.argsort(positions_of(scan)[record.sensors])]


def _cautions(lattice: float, is_noise: bool) -> list[str]:
    cautions = []
    if lattice:
        cautions.append(
            f"the working sensors lie on a grid of step {lattice:g}, so waves shorter than "
            f"{2 * lattice:g} may be filled in as their aliases; add sensors off that grid"
        )
    if is_noise:
        cautions.append(
            "no wave stands out from the noise, so the filled values are hardly better than zeros"
        )
    return cautions
