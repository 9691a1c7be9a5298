"""`segment`: the materials along a line, their limits and the wavenumber in each."""

from functools import reduce
from itertools import pairwise
from operator import add

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavefactor.analysis.evidence import FEWEST_POINTS
from wavefactor.analysis.segments.joints import Joint, place_joint
from wavefactor.analysis.segments.materials import Material, materials_of
from wavefactor.analysis.segments.opposed_waves import trial_wavenumbers
from wavefactor.analysis.segments.pieces import BLOCKS, Line, cut_into_pieces
from wavefactor.analysis.segments.wave_shapes import (
    MOST_SHAPES,
    levelled,
    spectra_of,
    spread_over_band,
    with_waves,
)
from wavefactor.core.linalg import power
from wavefactor.core.memory import require_memory
from wavefactor.core.scan import Scan, positions_of
from wavefactor.io.conversion import UNIT, as_scan
from wavefactor.model.record import Record

# Measured at the peak of memory: for each value of Y, and for each sum in the search for joints.
_BYTES_PER_VALUE, _BYTES_PER_SUM = 100, 50
# Twice the unknowns of two opposed waves, and one more.
_FEWEST_SENSORS = 6


def segment(
    Y: ArrayLike | Scan,
    dx: float = UNIT,
    *,
    positions: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
) -> pd.DataFrame:
    """Divide a line into segments of one material each, by where the wavenumber steps.

    Parameters
    ----------
    Y : array_like, Scan, DataArray or DataFrame
        Positions by times, real or complex. NaN marks a missing value.
    dx : float
        The distance between sensors, in metres.
    positions : array_like, optional
        Each row's position in metres, in place of `dx`.
    frequencies : array_like, optional
        Each column's frequency in Hz, where Y holds spectra or frequency responses.

    Returns
    -------
    DataFrame
        A row a segment: start_m and end_m, counted from the first position, wavenumber_rad_m, and
        end_low_m and end_high_m, a 95% interval for the joint at end_m. The wavenumbers all hold
        at `attrs["frequency"]`, the waves' mean frequency in cycles per sample, or in Hz for
        spectra. A segment without waves has NaN there.
        `attrs["certified"]` is False: the joints come from a search that no proof covers.

    Examples
    --------
    >>> k = np.where(np.arange(200) < 80, 0.3, 0.9)
    >>> Y = np.cos(np.cumsum(k)[:, None] - 0.5 * np.arange(100))
    >>> segment(Y)["wavenumber_rad_m"].round(2).tolist()
    [0.3, 0.9]
    """
    scan = as_scan(Y, dx, positions=positions, frequencies=frequencies)
    job = "segmenting {:,} positions by {:,} times".format(*scan.values.shape)
    require_memory(_BYTES_PER_VALUE * scan.values.size, job, "take a part of the record")
    places = positions_of(scan) - positions_of(scan).min()
    values, x = _live_sensors(scan.values, places)
    trials = len(trial_wavenumbers(x)) * (BLOCKS * MOST_SHAPES + values.shape[1] // 2)
    require_memory(_BYTES_PER_SUM * trials, job, "take every second sensor, or a part of the line")
    waves = with_waves(spectra_of(values, scan.frequencies), x)
    joints, wavenumbers, frequency = [], [np.nan], np.nan
    if len(waves.frequencies):
        waves, energies = spread_over_band(waves)
        line = Line(levelled(waves.values), x)
        materials = materials_of(line, cut_into_pieces(line), power(waves.values).sum(axis=1))
        joints = [place_joint(*pair) for pair in pairwise(materials)]
        # A line of one material has waves on the word of its spectrum.
        wavenumbers = [
            _typical(material.wavenumbers, energies) if material.has_waves or not joints else np.nan
            for material in _between(joints, materials)
        ]
        frequency = _typical(waves.frequencies, energies)
    low, ends, high = np.transpose([*joints, Joint(*[places.max()] * 3)])
    table = pd.DataFrame(
        {
            "start_m": np.append(0.0, ends[:-1]),
            "end_m": ends,
            "wavenumber_rad_m": wavenumbers,
            "end_low_m": low,
            "end_high_m": high,
        }
    )
    table.attrs = {"frequency": frequency, "certified": False}
    return table


def _live_sensors(values: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows that hold more than NaN and zeros, and their places, in order along the line."""
    record = Record(values)
    values, places = record.whole(), places[record.sensors]
    live = np.flatnonzero((np.abs(values) > 0).any(axis=1))
    # A record of zeros is a line at rest, and not one of dead sensors.
    live = live if len(live) else np.arange(len(values))
    if len(live) < _FEWEST_SENSORS:
        raise ValueError(
            f"Y has {len(live)} rows that are not all zero or NaN, too few to measure a "
            f"wavenumber; give {_FEWEST_SENSORS} or more, as positions by times"
        )
    live = live[np.argsort(places[live])]
    return values[live], places[live]


def _between(joints: list[Joint], materials: list[Material]) -> list[Material]:
    """The materials fitted again, each to the sensors between its joints."""
    line = materials[0].line
    ends = [0, *np.searchsorted(line.x, [joint.place for joint in joints]), len(line.x)]
    fitted = []
    for material, (start, end) in zip(materials, pairwise(ends), strict=True):
        inner = [
            at for at in material.limits[1:-1] if start + FEWEST_POINTS <= at <= end - FEWEST_POINTS
        ]
        pieces = (Material.of_piece(line, *span) for span in pairwise([start, *inner, end]))
        fitted.append(reduce(add, pieces) if end - start >= FEWEST_POINTS else material)
    return fitted


def _typical(values: np.ndarray, energies: np.ndarray) -> float:
    """The geometric mean of the middle half, so that it keeps k and f on a curve k ∝ fᵖ."""
    levels = np.linspace(1 / 4, 3 / 4, MOST_SHAPES)
    middle = np.quantile(values, levels, weights=energies, method="inverted_cdf")
    return float(np.prod(middle ** (1 / len(middle))))
