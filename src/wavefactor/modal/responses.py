"""Measured spectra, brought onto even lines and into the form of a decay that starts at once."""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from wavefactor.core.linalg import power
from wavefactor.modal.spectra import Spectra, within

_MOST_SLOTS = 2**16
_SAMPLED_COLUMNS = 16


def on_even_lines(
    values: np.ndarray, hertz: np.ndarray, band: tuple[float, float]
) -> Spectra | None:
    """Channels by frequencies as spectra; None if there are too few frequencies.

    Uneven frequencies are each moved to the nearest of fine even lines, by interpolation.
    """
    order = np.argsort(hertz)
    order = order[(hertz[order] >= 0) & ~np.isnan(values).all(axis=0)[order]]
    if len(order) < 3:
        return None
    hertz, values = hertz[order], values[:, order].astype(complex)
    steps, extent = np.diff(hertz), hertz[-1] - hertz[0]
    # Counting the steps, not dividing by one, forgives frequencies that were rounded in a file.
    counts = np.rint(steps / np.median(steps))
    slots, spacing = np.append(0, np.cumsum(counts)), extent / counts.sum()
    is_even = counts.all() and np.abs(hertz - hertz[0] - spacing * slots).max() < 0.3 * spacing
    if not is_even or slots[-1] > max(_MOST_SLOTS, 4 * len(hertz)):
        is_even, spacing = False, max(steps.min(), extent / max(_MOST_SLOTS, len(hertz)))
        slots = np.unique(np.rint((hertz - hertz[0]) / spacing))
    lines = hertz[0] / spacing + slots
    if not is_even or np.isnan(values).any():
        known = ~np.isnan(values)
        values = np.array(
            [
                np.interp(spacing * lines, hertz[seen], row[seen]) if seen.any() else 0 * lines
                for row, seen in zip(values, known, strict=True)
            ]
        )
    kept = within(lines, np.divide(band, spacing)) & values.any(axis=0)
    return Spectra(lines[kept], np.ascontiguousarray(values[:, kept].T), spacing)


def made_causal(spectra: Spectra) -> tuple[np.ndarray, bool]:
    """The values without a common delay, and whether they were conjugated.

    A record's spectrum is delayed by its pre-trigger time, and some fields of work take the other
    sign in the Fourier transform.
    """
    sample = spectra.values[:, :: 1 + spectra.values.shape[1] // _SAMPLED_COLUMNS]
    dense = np.zeros((sample.shape[1], 2 * spectra.period), complex)
    dense[:, spectra.bins] = sample.T
    ringing = power(fft.ifft(dense)).sum(axis=0)
    height = uniform_filter1d(power(sample).sum(axis=1), 5)
    floor = np.quantile(height, 0.25) + 1e-12 * height.max() or 1.0
    dense[:, spectra.bins] = sample.T * np.sqrt(np.abs(height)) / (height + 4 * floor)
    pulse = power(fft.ifft(dense)).sum(axis=0)
    peak, reach = np.argmax(pulse), np.arange(1, len(pulse) // 4)
    after, before = (np.take(ringing, peak + sign * reach, mode="wrap").sum() for sign in (1, -1))
    is_reversed = bool(before > 2 * after)
    values = spectra.values.conj() if is_reversed else spectra.values
    if pulse[np.arange(-4, 5)].max() < 0.1 * pulse[peak] > 4 * np.median(pulse):
        delay = (-peak if is_reversed else peak) / len(pulse)
        values = values * np.exp(2j * np.pi * delay * spectra.lines)[:, None]
    return values, is_reversed
