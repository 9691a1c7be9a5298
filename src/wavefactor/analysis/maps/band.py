"""From a time record to a few complex fields across its strongest band."""

import numpy as np
from scipy import fft, ndimage

from wavefactor.core.linalg import power, working_dtype

_MOST_FREQUENCIES = 5
_FADED_SHARE = 0.3


def strongest_band(record: np.ndarray) -> np.ndarray:
    """Frequencies in cycles a sample across the half-power band of the peak, its centre first."""
    n_times = record.shape[2]
    is_complex = np.iscomplexobj(record)
    transform = fft.fft if is_complex else fft.rfft
    frequencies = (fft.fftfreq if is_complex else fft.rfftfreq)(n_times)
    energy, total = np.zeros(len(frequencies)), np.zeros(len(frequencies), complex)
    # Squares of values in the data's own units might overflow.
    scale = max(np.abs(_centred(strip)).max() for strip in record) or 1.0
    for strip in record:
        spectra = transform(_centred(strip)[~np.isnan(strip).all(axis=1)] / scale)
        energy += power(spectra).sum(axis=0)
        total += spectra.sum(axis=0)
    # What all points share, such as rigid motion or pick-up, is no wave.
    energy -= power(total) / np.count_nonzero(~np.isnan(record).all(axis=2))
    excess = energy - energy[1:].min()
    peak = 1 + np.argmax(excess[1:])
    runs = ndimage.label((excess >= excess[peak] / 2) & (frequencies != 0))[0]
    band = runs == runs[peak]
    centre = np.average(frequencies[band], weights=excess[band] + np.finfo(float).tiny)
    # Frequencies under one bin apart would share their noise.
    each_side = min(band.sum() - 1, _MOST_FREQUENCIES - 1) // 2
    offsets = np.arange(1, each_side + 1) * band.sum() / (2 * each_side + 1) / n_times
    return centre + np.concatenate([[0], offsets, -offsets])


def fields_at(record: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """The complex amplitudes as (frequency, x, y), NaN where a point has no sample."""
    times = np.arange(record.shape[2])
    # A wave cut off by the record's end would not obey the wave equation at one frequency.
    fade = np.sin(np.pi / 2 * np.minimum((1 - times / len(times)) / _FADED_SHARE, 1)) ** 2
    phasors = fade * np.exp(-2j * np.pi * np.outer(frequencies, times))
    sums = np.stack([phasors @ _centred(strip).T for strip in record], axis=1)
    counts = np.count_nonzero(~np.isnan(record), axis=2)
    return np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0)


def _centred(strip: np.ndarray) -> np.ndarray:
    """Each trace less its mean, and zero where a sample is missing."""
    seen = ~np.isnan(strip)
    traces = np.where(seen, strip, 0).astype(working_dtype(strip))
    means = traces.sum(axis=1, keepdims=True) / np.maximum(seen.sum(axis=1, keepdims=True), 1)
    return seen * (traces - means)
