"""`dispersion`: the wavenumber and phase velocity of each wave at each frequency."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavefactor import checks
from wavefactor.analysis.travelling.branches import find_waves
from wavefactor.analysis.travelling.completion import find_completion
from wavefactor.analysis.travelling.event import event_window
from wavefactor.analysis.travelling.inputs import finite_list, grid_step, line_scan
from wavefactor.analysis.travelling.reweighting import reweigh
from wavefactor.model.linalg import power
from wavefactor.model.travelling import one_way_waves, wavenumber_grid

_LEAST_SENSORS = 4
_FAINTEST_SHARE = 1e-4
# A frequency whose f-k image has no peak this far above ln(sensors) holds only noise.
_PEAK_MARGIN = 1.0
_COLUMNS = {
    "frequency_hz": float,
    "wavenumber_rad_m": float,
    "velocity_m_s": float,
    "amplitude": float,
    "direction": int,
    "attenuation_np_m": float,
}


class Spectra(NamedTuple):
    positions: np.ndarray
    frequencies: np.ndarray
    #: Working sensors by frequencies, in units of `scale`.
    values: np.ndarray
    scale: float


def dispersion(
    Y: ArrayLike,
    dx: float = 1.0,
    dt: float = 1.0,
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
        velocity_m_s, amplitude, direction (1 toward higher positions, else −1), attenuation_np_m
        and aliased. The waves are refined off the grid by a local fit, so none is certified.
    """
    return wave_table(spectra_of(Y, dx, dt, positions, frequencies))


def spectra_of(
    Y: ArrayLike, dx: float, dt: float, positions: ArrayLike | None, frequencies: ArrayLike | None
) -> Spectra:
    values, places, record = line_scan(Y, dx, positions, _LEAST_SENSORS)
    values, places, count = values[record.sensors], places[record.sensors], values.shape[1]
    values /= record.scale
    if frequencies is None:
        hertz = np.fft.fftfreq(count, checks.number("dt", dt))
        if record.has_gaps:
            values = find_completion(values, dx, places, None).values
        is_real = not np.iscomplexobj(values)
        values = np.fft.fft(values * event_window(values)) * (1 + is_real) / count
        kept = hertz > 0 if is_real else hertz != 0
    else:
        hertz = finite_list("frequencies", frequencies)
        if len(hertz) != count:
            raise ValueError(f"give {count} frequencies, one a column of Y, not {len(hertz)}")
        kept = hertz != 0
    if not kept.any():
        raise ValueError("Y holds no frequency but zero; give more times, or give frequencies=")
    order = np.flatnonzero(kept)[np.argsort(hertz[kept])]
    return Spectra(places, hertz[order], values[:, order].astype(complex), record.scale)


def wave_table(spectra: Spectra) -> pd.DataFrame:
    step = grid_step(spectra.positions)
    steps = (spectra.positions - (spectra.positions.min() + spectra.positions.max()) / 2) / step
    grid = wavenumber_grid(np.ptp(steps))
    basis = one_way_waves(steps, grid)
    is_even = np.allclose(np.exp(2j * np.pi * (steps - steps[0])), 1, atol=0.1)
    energies = np.nansum(power(spectra.values), axis=0)
    rows = []
    for index in np.flatnonzero(energies > _FAINTEST_SHARE * energies.max()):
        frequency, seen = spectra.frequencies[index], np.isfinite(spectra.values[:, index])
        field, waves_seen = spectra.values[seen, index, None], basis[seen]
        peak = power(field.conj().T @ waves_seen).max() / energies[index]
        if len(field) < _LEAST_SENSORS or peak < min(
            np.log(len(field)) + _PEAK_MARGIN, len(field) / 3
        ):
            continue
        band = reweigh(waves_seen, field)
        waves = find_waves(steps[seen], field[:, 0], grid, band.powers)
        amplitudes = spectra.scale * np.sqrt(power(waves.parts).mean(axis=0))
        for wave in np.argsort(-amplitudes):
            k = waves.wavenumbers[wave]
            angle = (k.real + np.pi) % (2 * np.pi) - np.pi if is_even else k.real
            direction = 1 if angle * frequency >= 0 else -1
            velocity = 2 * np.pi * step * abs(frequency / angle) if angle else np.inf
            decay = 0.0 - direction * k.imag / step
            rows.append(
                (frequency, abs(angle) / step, velocity, amplitudes[wave], direction, decay)
            )
    table = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
    table["aliased"] = table["frequency_hz"].abs() >= _aliasing_frequency(table, np.pi / step)
    return table


def _aliasing_frequency(table: pd.DataFrame, limit: float) -> float:
    """Where the main wave, at the speed that it had a little lower down, passes `limit` rad/m."""
    main = table.drop_duplicates("frequency_hz")
    # Faint frequencies hold too many stray waves to go by.
    main = main[main["amplitude"] > 0.1 * main["amplitude"].max()]
    hertz, speeds = main["frequency_hz"].abs().to_numpy(), main["velocity_m_s"].to_numpy()
    for frequency in np.unique(table["frequency_hz"].abs()):
        below = speeds[(hertz < frequency) & (hertz > 0.85 * frequency)]
        if len(below) and 2 * np.pi * frequency >= limit * np.median(below):
            return float(frequency)
    return np.inf
