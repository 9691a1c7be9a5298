"""Pulses that keep their shape along the whole line. In a time window, even a faint one is clear.

They are the peaks of the phase coherence over delay and slowness (Schimmel and Paulssen, Geophys.
J. Int. 130, 1997). Each is cut out and fitted as one band, so it has one speed.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from wavefactor.analysis.dispersion.levelling import MODEL_ERROR
from wavefactor.analysis.dispersion.spectra import Spectra
from wavefactor.analysis.dispersion.waves import MOST_WAVES, Band, Line
from wavefactor.analysis.one_way import FAINTEST_SHARE, FALSE_ALARMS, one_way_waves
from wavefactor.core.linalg import power
from wavefactor.estimation.exponentials import Exponentials, refine

# In periods of the main frequency. A longer wave train is narrow enough for the bands to find it.
_LONGEST_PULSE = 6
# A pulse's spectrum has died away at this multiple of the main frequency.
_HIGHEST_HARMONIC = 5


def with_arrivals(points: pd.DataFrame, line: Line, spectra: Spectra) -> pd.DataFrame:
    """The points, and each pulse of the first shot that they do not hold already."""
    for pulse in _arrivals(line, spectra):
        pairs = points.reset_index().merge(pulse, on="frequency", suffixes=("", "_pulse"))
        offsets = line.wrap((pairs["wavenumber"] - pairs["wavenumber_pulse"]).to_numpy())
        is_near = pd.Series(np.abs(offsets) < line.width(pairs["wavenumber"].to_numpy()) / 2)
        # A curve that only crosses the pulse is another wave.
        same = pairs[is_near.groupby(pairs["curve"]).transform("mean") > 1 / 2]
        energies = pulse["amplitude"] ** 2
        # The bands measure the strongest wave well, and a fainter one is pulled by its neighbours.
        tops = points.groupby("frequency")["amplitude"].max()
        held = same["frequency"][same["amplitude"] >= same["frequency"].map(tops)]
        if energies[pulse["frequency"].isin(held)].sum() < energies.sum() / 2:
            number = points["curve"].to_numpy().max(initial=0) + 1
            points = points.drop(same["index"])
            points["curve"] = points["curve"].mask(points["curve"].isin(same["curve"]), number)
            points = pd.concat([points, pulse.assign(curve=number)], ignore_index=True)
    return points


def _arrivals(line: Line, spectra: Spectra) -> Iterator[pd.DataFrame]:
    if (values := spectra.unmuted) is None or not values.any():
        return
    main = np.average(np.arange(1, len(values) + 1), weights=power(values).sum(axis=1))
    values = values[: int(_HIGHEST_HARMONIC * main)]
    ratios = np.arange(1, len(values) + 1) / main
    # The slow tails of strong waves would drown a faint one's phase.
    passed = -np.expm1(-((2 * ratios[:, None]) ** 2))
    for k, window in _pulses(line, values * passed, ratios):
        moveout = one_way_waves(ratios * k, line.positions)
        signals = fft.ifft(values * passed / moveout, len(window), axis=0) * window[:, None]
        cut = fft.fft(signals, axis=0)[: len(values)] * moveout
        # Where a stronger wave crosses the window, its sensors would outvote the rest.
        sizes = np.linalg.norm(cut, axis=0)
        cut *= np.median(sizes[sizes > 0]) / np.where(sizes > 0, sizes, np.inf)
        band = Band(line, ratios, cut, 1.0)
        fit = refine(Exponentials(cut[..., None], band, np.array([k + 0j])))
        energies = band.energies(fit)[:, 0]
        # Under one cycle a window, a spectrum is the window's own.
        is_heard = (ratios * main * window.mean() >= 1) & (2 * energies > power(cut).sum(axis=1))
        is_heard &= energies > (MODEL_ERROR / 2) ** 2 * energies.max()
        # A short window also cuts a near-pulse out of a wave that disperses, but less cleanly.
        is_clean = fit.energy < 2 * MODEL_ERROR**2 * power(cut).sum()
        if is_clean and is_heard.sum() > 2 and _keeps_its_shape(fit, ratios, is_heard):
            rows = np.flatnonzero(is_heard)
            hertz, k = spectra.frequencies[rows], fit.parameters[0].real * ratios[rows]
            fade = np.polyfit(line.positions[sizes > 0], np.log(sizes[sizes > 0]), 1)[0]
            yield pd.DataFrame(
                {
                    "frequency": hertz,
                    "wavenumber": k,
                    "growth": fade,
                    "slope": k / hertz,
                    "deviation": np.sqrt(band.variances(fit)) * ratios[rows],
                    "amplitude": np.sqrt(energies / np.count_nonzero(sizes))[rows]
                    / passed[rows, 0],
                }
            )


def _keeps_its_shape(fit: Exponentials, ratios: np.ndarray, is_heard: np.ndarray) -> bool:
    """Whether the group velocity is the phase velocity, to within a wave's usual spread."""
    slopes = (fit.slopes * fit.amplitudes)[is_heard, :, 0]
    weights = np.linalg.norm(slopes, axis=1)
    corrections = np.vecdot(slopes, fit.residual[is_heard, :, 0]).real / weights**2
    drift = np.polyfit(ratios[is_heard], ratios[is_heard] * corrections, 1, w=weights)[0]
    return bool(abs(drift) < MODEL_ERROR**2 * abs(fit.parameters[0].real))


def _pulses(
    line: Line, values: np.ndarray, ratios: np.ndarray
) -> Iterator[tuple[float, np.ndarray]]:
    """Each pulse's wavenumber at the main frequency, and its time window in the line's middle."""
    count, sensors = fft.next_fast_len(2 * len(values)), np.count_nonzero(values.any(axis=0))
    signals = fft.ifft(values, count, axis=0)
    # In a record without noise, even the far tails of a pulse have a steady phase.
    phases = signals / np.abs(signals).clip(FAINTEST_SHARE * np.abs(signals).max())
    stacks = fft.fft(phases, axis=0)[: len(values)] @ line.steering / sensors
    size = len(line.grid)
    cells = np.rint(np.outer(ratios, np.arange(size) - size // 2)).astype(int) + size // 2
    coherence = power(fft.ifft(np.take_along_axis(stacks, cells % size, 1), count, axis=0))
    level = max(1 / 2, np.log(sensors * len(values) / FALSE_ALARMS) / sensors)
    period = count * ratios[0]
    for _ in range(MOST_WAVES):
        time, cell = np.unravel_index(coherence.argmax(), coherence.shape)
        if coherence[time, cell] < level:
            return
        lags = ((np.arange(count) - time + count // 2) % count - count // 2) / period
        breaks = lags[coherence[:, cell] < level / 2]
        first = min(breaks[breaks < 0].max(initial=-np.inf), -1 / 2)
        last = max(breaks[breaks > 0].min(initial=np.inf), 1 / 2)
        is_parallel = np.abs(line.grid - line.grid[cell]) < 2 * line.cell
        coherence[np.ix_((lags > first - 1) & (lags < last + 1), is_parallel)] = 0
        if last - first < min(_LONGEST_PULSE, lags.max()):
            window = ((lags >= first) & (lags <= last)).astype(float)
            yield line.grid[cell], gaussian_filter1d(window, period / 4, mode="wrap")
