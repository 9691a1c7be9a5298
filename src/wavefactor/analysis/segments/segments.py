"""`segment`: the materials along a line, their limits and the wavenumber in each."""

from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavefactor.analysis.segments.joints import find_limits, weighted_median
from wavefactor.analysis.segments.stretch import Stretch, StretchCost
from wavefactor.analysis.segments.wave_shapes import wave_shapes
from wavefactor.core.linalg import working_dtype
from wavefactor.core.memory import require_memory
from wavefactor.core.scan import Scan
from wavefactor.io.conversion import UNIT, as_scan
from wavefactor.model.layout import layout_of
from wavefactor.model.record import Record

# Uneven sensors are moved to a grid this much finer than their usual gap.
_UNEVEN_REFINEMENT = 8
# Measured at the peak of memory: copies of the record, and values in the search for joints.
_COPIES, _VALUES_PER_SENSOR = 4.5, 500


def segment(
    Y: ArrayLike | Scan, dx: float = UNIT, *, positions: ArrayLike | None = None
) -> pd.DataFrame:
    """Divide a line into stretches of one material each, by where the wavenumber steps.

    Parameters
    ----------
    Y : array_like
        Positions by times, real or complex. NaN marks a missing value.
    dx : float
        The distance between sensors, in metres.
    positions : array_like, optional
        Each row's position in metres, in place of `dx`.

    Returns
    -------
    DataFrame
        A row a segment: start_m and end_m, counted from the first position, and
        wavenumber_rad_m. The wavenumbers all hold at `attrs["frequency"]`, the waves' mean
        frequency in cycles per sample. A segment without waves has NaN there.
        `attrs["certified"]` is False: the joints come from a search that no proof covers.

    Examples
    --------
    >>> k = np.where(np.arange(200) < 80, 0.3, 0.9)
    >>> Y = np.cos(np.cumsum(k)[:, None] - 0.5 * np.arange(100))
    >>> segment(Y)["wavenumber_rad_m"].round(2).tolist()
    [0.3, 0.9]
    """
    scan = as_scan(Y, dx, positions=positions)
    values = scan.values
    require_memory(
        (_COPIES * values.size + _VALUES_PER_SENSOR * len(values)) * working_dtype(values).itemsize,
        "segmenting {:,} positions by {:,} times".format(*values.shape),
        "take a part of the record",
    )
    layout = layout_of(scan, "open")
    values, places = _live_sensors(values, layout.positions - layout.positions.min())
    waves = wave_shapes(values)
    joints, wavenumbers, frequency = np.empty(0), np.array([np.nan]), np.nan
    if len(waves.frequencies):
        steps = places / layout.dx
        refinement = 1 if np.allclose(steps, np.rint(steps), atol=0.05) else _UNEVEN_REFINEMENT
        cost = StretchCost(
            waves.shapes, np.rint(steps * refinement).astype(int), np.pi / refinement
        )
        limits = find_limits(cost)
        first = np.array(limits[1:-1], int)
        joints = (places[first - 1] + places[first]) / 2
        stretches = [cost.stretch(*span) for span in pairwise(limits)]
        wavenumbers = _mean_angles(stretches, waves.energies) * refinement / layout.dx
        frequency = np.average(np.abs(waves.frequencies), weights=waves.energies)
    table = pd.DataFrame(
        {
            "start_m": np.append(0.0, joints),
            "end_m": np.append(joints, np.ptp(layout.positions)),
            "wavenumber_rad_m": wavenumbers,
        }
    )
    table.attrs = {"frequency": float(frequency), "certified": False}
    return table


def _live_sensors(values: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that hold more than NaN and zeros, and their places, in order along the line."""
    record = Record(values)
    values, places = record.whole(), places[record.sensors]
    live = np.flatnonzero((np.abs(values) > 0).any(axis=1))
    # A record of zeros is a line at rest, and not one of dead sensors.
    live = live if len(live) else np.arange(len(values))
    if len(live) < StretchCost.min_size:
        raise ValueError(
            f"Y has {len(live)} rows that are not all zero or NaN, too few to measure a "
            f"wavenumber; give {StretchCost.min_size} or more, as positions by times"
        )
    live = live[np.argsort(places[live])]
    return values[live], places[live]


def _mean_angles(stretches: list[Stretch], energies: np.ndarray) -> np.ndarray:
    """Each segment's mean over the frequencies; one at which it is nearly still cannot sway it."""
    # A line that is one stretch has waves on the word of its spectrum.
    heard = np.array([stretch.has_waves or len(stretches) == 1 for stretch in stretches])
    angles = np.array([stretch.angles for stretch in stretches])
    typical = np.array([weighted_median(row, np.sqrt(energies)) for row in angles])
    trend = np.median((angles / typical[:, None])[heard], axis=0)
    scales = np.array([weighted_median(row / trend, energies) for row in angles])
    return np.where(heard, scales * np.average(trend, weights=energies), np.nan)
