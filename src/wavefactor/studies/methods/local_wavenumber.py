"""Joints from the peak of a sliding spatial Fourier transform, as is usual in scanning."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from ruptures import KernelCPD
from scipy import fft

from wavefactor.analysis.segments.wave_shapes import strong_shapes

# The best of a grid search on other lines than those that are scored.
_WINDOW_WAVELENGTHS = 1.5
_PENALTY = 0.3
_LEAST_RATIO = 1.3


def windowed_joints(Y: np.ndarray, dx: float) -> np.ndarray:
    """In metres from the first sensor, for a broadband record on even sensors."""
    shapes, frequencies = strong_shapes(Y)
    shapes, frequencies = shapes[:, frequencies > 0], frequencies[frequencies > 0]
    profile = _log_wavenumbers(shapes, frequencies / np.median(frequencies))
    shortest = 2 * np.pi / np.exp(np.quantile(profile, 0.98))
    search = KernelCPD(min_size=max(2, int(shortest))).fit(profile)
    limits = [0, *search.predict(pen=_PENALTY * shortest)]
    while len(limits) > 2:
        steps = np.abs(np.diff([np.median(profile[a:b]) for a, b in pairwise(limits)]))
        if steps.min() >= np.log(_LEAST_RATIO):
            break
        del limits[1 + steps.argmin()]
    return (np.array(limits[1:-1]) - 0.5) * dx


def _log_wavenumbers(shapes: np.ndarray, relative_frequencies: np.ndarray) -> np.ndarray:
    """At each sensor, from the narrowest window that spans enough of its own wavelengths."""
    count = len(shapes)
    profile = np.full(count, np.nan)
    for half in np.unique(np.geomspace(3, count // 2, 16).astype(int)):
        open_ = np.isnan(profile)
        padded = np.pad(shapes.astype(np.complex64), ((half, half), (0, 0)))
        windows = sliding_window_view(padded, 2 * half + 1, axis=0)[open_]
        size = fft.next_fast_len(16 * half)
        taper = np.hanning(2 * half + 3)[1:-1].astype(np.float32)
        peaks = np.abs(fft.fft(windows * taper, size)).argmax(axis=-1)
        angles = 2 * np.pi * np.maximum(np.minimum(peaks, size - peaks), 1) / size
        found = np.median(angles / relative_frequencies, axis=1)
        enough = (found * half / np.pi >= _WINDOW_WAVELENGTHS) | (half == count // 2)
        profile[open_] = np.where(enough, np.log(found), np.nan)
    return profile
