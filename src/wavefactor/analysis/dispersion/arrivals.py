"""Pulses that keep their shape along the whole line. Cut out in time, even a faint one is clear."""

from collections.abc import Iterator

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from wavefactor.analysis.dispersion.spectra import Spectra
from wavefactor.analysis.dispersion.waves import Waves, measure, polish
from wavefactor.core.linalg import power

_MOST_ARRIVALS = 8
# The length of the mean of the sensors' unit phasors. Noise on few sensors can reach it too.
_LEAST_COHERENCE, _LEAST_SENSORS = 0.7, 16
_CHANCE_MARGIN = 4.0
# In a record without noise, even the far tails of a pulse have a steady phase.
_SILENCE = 1e-4
# In periods of the main frequency: the step between trial delays over the line, and a pulse.
_DELAY_STEP, _LONGEST_PULSE, _LEAST_HALF_GATE = 0.15, 6.0, 0.75
_MOST_TRIALS, _MOST_PRODUCTS = 1024, 4e8
_FAINTEST_SHARE, _MOST_MISFIT, _LEAST_POINTS = 0.2, 0.5, 8
# How far the group and phase speeds may differ.
_MOST_DISPERSION = 0.06
_MOST_EXCESS = 1.5


def find_arrivals(spectra: Spectra, steps: np.ndarray) -> Iterator[Waves]:
    """For each pulse, its wave at each frequency, all at one speed; NaN where it has none."""
    if spectra.signals is None or len(steps) < _LEAST_SENSORS:
        return
    count, bins = spectra.signals.shape[1], np.arange(1, len(spectra.frequencies) + 1)
    period = count / np.average(bins, weights=power(spectra.values).sum(axis=0))
    # The slow tails of strong waves would drown a faint one's phase.
    passed = -np.expm1(-((2 * period * bins / count) ** 2))
    analytic = np.zeros((len(steps), count), complex)
    analytic[:, bins] = fft.rfft(spectra.signals)[:, bins] * (2 * passed / count)
    levels = np.sqrt(power(spectra.values).mean(axis=0))
    for delay, gate in _pulses(analytic, steps, period):
        advance = np.exp(2j * np.pi * delay * np.outer(steps, fft.fftfreq(count)))
        # Under one cycle a gate, a spectrum is the gate's own.
        resolved = bins * gate.sum() >= count
        cut = (fft.fft(fft.ifft(analytic * advance) * gate) * advance.conj())[:, bins]
        # Where a stronger wave crosses the gate, its sensors would outvote the rest.
        sizes = np.linalg.norm(cut, axis=1)
        fields = (cut * (np.median(sizes) / (sizes + np.finfo(float).tiny))[:, None]).T
        start = 2 * np.pi * delay * bins[:, None] / count
        waves = measure(steps, fields, polish(steps, fields, start, decays=False))
        waves.amplitudes[:, 0] *= resolved / passed
        # The gate also smears energy into frequencies at which the record has less.
        waves.amplitudes[waves.amplitudes[:, 0] > _MOST_EXCESS * levels] = 0
        if (k := _at_one_speed(waves, bins)) is not None:
            yield waves._replace(wavenumbers=k[:, None])


def _at_one_speed(waves: Waves, bins: np.ndarray) -> np.ndarray | None:
    """The gate ties the frequencies together, so they measure one speed, or the wave disperses."""
    k, amplitudes = waves.wavenumbers[:, 0].real, waves.amplitudes[:, 0]
    heard = (amplitudes > _FAINTEST_SHARE * amplitudes.max()) & (waves.misfits < _MOST_MISFIT)
    if heard.sum() < _LEAST_POINTS:
        return None
    weights = (amplitudes * bins)[heard]
    slope = np.average((k / bins)[heard], weights=weights**2)
    group_slope = np.polyfit(bins[heard], k[heard], 1, w=weights)[0]
    if abs(group_slope - slope) > _MOST_DISPERSION * abs(slope):
        return None
    agrees = np.abs(k - slope * bins) <= _MOST_DISPERSION * np.abs(k)
    return np.where(heard & agrees, slope * bins + 0j, np.nan)


def _pulses(
    analytic: np.ndarray, steps: np.ndarray, period: float
) -> Iterator[tuple[float, np.ndarray]]:
    """The delay in samples a step, and the gate in time, of each pulse."""
    count, span = analytic.shape[1], np.ptp(steps)
    signals = fft.ifft(analytic)
    phases = fft.fft(signals / np.abs(signals).clip(_SILENCE * np.abs(signals).max()))
    # Beyond half a period a step, a delay cannot be told from its alias.
    reach = min(count, span * period / 2) / (_DELAY_STEP * period)
    half = int(min(reach, _MOST_TRIALS / 2, _MOST_PRODUCTS / analytic.size / 2))
    step = _DELAY_STEP * period / span
    delays = step * np.arange(-half, half + 1)
    angles = 2j * np.pi * np.outer(steps, fft.fftfreq(count))
    phases, turn = phases * np.exp(delays[0] * angles), np.exp(step * angles)
    coherence = np.empty((len(delays), count))
    for row in coherence:
        row[:] = np.abs(fft.ifft(phases.mean(axis=0)))
        phases *= turn
    chance = np.sqrt((np.log(coherence.size / period) + _CHANCE_MARGIN) / len(steps))
    level = max(_LEAST_COHERENCE, chance)
    for _ in range(_MOST_ARRIVALS):
        trial, time = np.unravel_index(coherence.argmax(), coherence.shape)
        if coherence[trial, time] < level:
            return
        lags = (np.arange(count) - time + count // 2) % count - count // 2
        breaks = lags[coherence[trial] < _LEAST_COHERENCE * level]
        first = min(breaks[breaks < 0].max(initial=-count), -_LEAST_HALF_GATE * period)
        last = max(breaks[breaks > 0].min(initial=count), _LEAST_HALF_GATE * period)
        is_parallel = np.abs(delays - delays[trial]) * span < 2 * period
        coherence[np.ix_(is_parallel, (lags > first - period) & (lags < last + period))] = 0
        if last - first < min(_LONGEST_PULSE * period, count / 2):
            gate = ((lags >= first) & (lags <= last)).astype(float)
            yield delays[trial], gaussian_filter1d(gate, period / 4, mode="wrap")
