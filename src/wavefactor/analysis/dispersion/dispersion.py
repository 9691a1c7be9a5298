"""`dispersion`: each wave's wavenumber, and its phase and group velocity, by frequency."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefactor.analysis.dispersion.arrivals import with_arrivals
from wavefactor.analysis.dispersion.curves import find_curves
from wavefactor.analysis.dispersion.levelling import weighted
from wavefactor.analysis.dispersion.spectra import Spectra, spectra_of
from wavefactor.analysis.dispersion.waves import Line
from wavefactor.analysis.inputs import BYTES_A_VALUE, REMEDY
from wavefactor.core import checks
from wavefactor.core.memory import require_memory
from wavefactor.core.scan import Scan
from wavefactor.io.conversion import UNIT, as_scan


def dispersion(
    Y: ArrayLike | Scan | Sequence[ArrayLike | Scan],
    dx: float = UNIT,
    dt: float = UNIT,
    positions: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    *,
    velocity: tuple[float, float] | None = None,
) -> pd.DataFrame:
    """Find the waves that travel along a line, frequency by frequency.

    Parameters
    ----------
    Y : array_like, Scan, or a list of them
        Positions by times, real or complex. NaN marks a missing value. A list holds repeated
        shots on the same sensors; they may differ in strength and in the time of the trigger.
    dx, dt : float
        Steps in metres and seconds.
    positions : array_like, optional
        Each row's position in metres, in place of `dx`.
    frequencies : array_like, optional
        Each column's frequency in hertz, if Y holds spectra with time as exp(+iωt).
    velocity : (float, float), optional
        The lowest and highest phase velocity to report, in m/s and in either direction. Of a wave
        and its aliases, one in this range is preferred.

    Returns
    -------
    DataFrame
        A row a wave, by frequency and then strongest first: frequency_hz, wavenumber_rad_m,
        velocity_m_s, amplitude, direction (1 toward higher positions, else −1), attenuation_np_m,
        branch (0 for none), aliased, velocity_std_m_s and group_velocity_m_s.
    """
    shots = [as_scan(shot, dx, dt, positions, frequencies) for shot in _shots(Y)]
    return find_dispersion(spectra_of(shots), velocity)


# The matrices are small and many, and threads would spend most of the time waiting.
@threadpool_limits.wrap(1)
def find_dispersion(spectra: Spectra, velocity: Any = None) -> pd.DataFrame:
    count, spacing = len(spectra.positions), spectra.spacing
    needed = BYTES_A_VALUE * count * np.ptp(spectra.positions)
    require_memory(needed, f"a line of {count:,} sensors", REMEDY)
    line = Line(spectra.positions, None if velocity is None else _speeds(velocity, spacing))
    points = with_arrivals(find_curves(line, weighted(spectra)), line, spectra)
    points = points.assign(aliased=_aliased(points))
    points = points[line.admits(points["frequency"].to_numpy(), points["wavenumber"].to_numpy())]
    hertz, k = points["frequency"], points["wavenumber"] / spacing
    direction = np.where(k * hertz >= 0, 1, -1)
    speed, branch = 2 * np.pi * (hertz / k).abs(), _branch_numbers(points)
    return pd.DataFrame(
        {
            "frequency_hz": hertz,
            "wavenumber_rad_m": k.abs(),
            "velocity_m_s": speed,
            "amplitude": spectra.scale * points["amplitude"],
            "direction": direction,
            "attenuation_np_m": -direction * points["growth"] / spacing,
            "branch": branch,
            "aliased": points["aliased"],
            "velocity_std_m_s": speed * points["deviation"] / points["wavenumber"].abs(),
            "group_velocity_m_s": 2
            * np.pi
            * spacing
            * direction
            / points["slope"].where(branch > 0),
        }
    ).sort_values(["frequency_hz", "amplitude"], ascending=[True, False], ignore_index=True)


def _shots(Y: Any) -> Sequence[Any]:
    """A list of records is several shots; a list of rows, or of lists of numbers, is one."""
    is_list = isinstance(Y, list | tuple) and len(Y) > 0
    is_several = is_list and any(isinstance(y, Scan) or getattr(y, "ndim", 0) > 1 for y in Y)
    return Y if is_several else [Y]


def _speeds(velocity: Any, spacing: float) -> tuple[float, float]:
    limits = checks.numbers("velocity", velocity)
    if limits.shape != (2,) or np.iscomplexobj(limits) or not 0 <= limits[0] < limits[1]:
        raise ValueError(
            f"velocity must be (low, high) in m/s, with 0 ≤ low < high, not {velocity!r}"
        )
    return float(limits[0]) / spacing, float(limits[1]) / spacing


def _branch_numbers(points: pd.DataFrame) -> pd.Series:
    """From 1 for the curve with most energy; 0 for one too short to have a slope."""
    energies = (points["amplitude"] ** 2)[points["slope"].notna()].groupby(points["curve"])
    ranks = energies.sum()[energies.size() > 2].rank(ascending=False, method="first")
    return points["curve"].map(ranks).fillna(0).astype(int)


def _aliased(points: pd.DataFrame) -> pd.Series:
    """Waves shorter than two spacings, and those that may be the alias of one.

    A curve may be an alias if it starts above the frequency at which the main one passes the limit.
    """
    hertz, k = points["frequency"].abs(), points["wavenumber"].abs()
    if points.empty:
        return k > np.pi
    main = points["curve"] == (points["amplitude"] ** 2).groupby(points["curve"]).sum().idxmax()
    # Where the main curve stops short of the limit, it is carried on at its last speed.
    last = hertz[main].idxmax()
    onset = hertz[main & (k > np.pi)].min() if k[last] > np.pi else np.pi * hertz[last] / k[last]
    return (k > np.pi) | (hertz.groupby(points["curve"]).transform("min") >= onset)
