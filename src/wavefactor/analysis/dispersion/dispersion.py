"""`dispersion`: the wavenumber and phase velocity of each wave at each frequency."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from wavefactor.analysis.dispersion.curves import find_curves
from wavefactor.analysis.dispersion.spectra import Spectra, spectra_of
from wavefactor.core.geometry import grid_spacing
from wavefactor.core.scan import Scan
from wavefactor.io.conversion import UNIT, as_scan


def dispersion(
    Y: ArrayLike | Scan,
    dx: float = UNIT,
    dt: float = UNIT,
    positions: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
) -> pd.DataFrame:
    """Find the waves that travel along a line, frequency by frequency.

    Parameters
    ----------
    Y : array_like
        Positions by times, real or complex. NaN marks a missing value.
    dx, dt : float
        Steps in metres and seconds.
    positions : array_like, optional
        Each row's position in metres, in place of `dx`.
    frequencies : array_like, optional
        Each column's frequency in hertz, if Y holds spectra with time as exp(+iωt).

    Returns
    -------
    DataFrame
        A row a wave, by frequency and then strongest first: frequency_hz, wavenumber_rad_m,
        velocity_m_s, amplitude, direction (1 toward higher positions, else −1), attenuation_np_m,
        branch (0 for none) and aliased.
    """
    return find_dispersion(spectra_of(as_scan(Y, dx, dt, positions, frequencies)))


def find_dispersion(spectra: Spectra) -> pd.DataFrame:
    step = grid_spacing(spectra.positions)
    steps = (spectra.positions - (spectra.positions.min() + spectra.positions.max()) / 2) / step
    with threadpool_limits(1):
        points = find_curves(spectra, steps)
    hertz, k = points["frequency"].to_numpy(), points["wavenumber"].to_numpy() / step
    direction = np.where(k.real * hertz >= 0, 1, -1)
    with np.errstate(divide="ignore"):
        velocity = 2 * np.pi * np.abs(hertz / k.real)
    table = pd.DataFrame(
        {
            "frequency_hz": hertz,
            "wavenumber_rad_m": np.abs(k.real),
            "velocity_m_s": velocity,
            "amplitude": spectra.scale * points["amplitude"].to_numpy(),
            "direction": direction,
            "attenuation_np_m": 0.0 - direction * k.imag,
            "branch": points["branch"].to_numpy(),
        }
    ).sort_values(["frequency_hz", "amplitude"], ascending=[True, False], ignore_index=True)
    table["aliased"] = _aliased(table, np.pi / step)
    return table


def _aliased(table: pd.DataFrame, limit: float) -> pd.Series:
    """Waves past `limit` rad/m, and those that may be the alias of one."""
    hertz = table["frequency_hz"].abs()
    # A branch that was followed up from below the onset is known for what it is.
    start = hertz.groupby(table["branch"]).transform("min").where(table["branch"] > 0, hertz)
    return (table["wavenumber_rad_m"] > limit) | (start >= _aliasing_frequency(table, limit))


def _aliasing_frequency(table: pd.DataFrame, limit: float) -> float:
    """Where the main wave, at the speed that it had a little lower down, passes `limit` rad/m."""
    linked = table[table["branch"] > 0] if table["branch"].any() else table
    main = linked.drop_duplicates("frequency_hz")
    # Faint frequencies hold too many stray waves to go by.
    main = main[main["amplitude"] > 0.1 * main["amplitude"].max()]
    hertz, speeds = main["frequency_hz"].abs().to_numpy(), main["velocity_m_s"].to_numpy()
    for frequency in np.unique(table["frequency_hz"].abs()):
        below = speeds[(hertz < frequency) & (hertz > 0.85 * frequency)]
        if len(below) and 2 * np.pi * frequency >= limit * np.median(below):
            return float(frequency)
    return np.inf
