"""The usual local wavenumber map: the spectrum in a window that slides over the field."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage
from scipy.signal.windows import hann

_LEAST_PADDING_FACTOR = 2
_STOPS_PER_WINDOW = 8


def windowed_fft_map(field: np.ndarray, dx: float, window: int, sharpness: float) -> np.ndarray:
    """In rad/m: the mean |k| of each window's power spectrum raised to `sharpness`.

    The window is a Hann window of `window` points, made odd. A `sharpness` of 1 gives the
    centroid, and a large one the peak, without the steps of the FFT's grid.
    """
    half = window // 2
    taper = hann(2 * half + 3)[1:-1]
    stride = max(1, window // _STOPS_PER_WINDOW)
    size = fft.next_fast_len(_LEAST_PADDING_FACTOR * len(taper))
    axis = 2 * np.pi * fft.fftfreq(size, dx)
    k = np.hypot.outer(axis, axis)
    windows = sliding_window_view(np.pad(np.nan_to_num(field), half), (len(taper),) * 2)
    rows = []
    for row in windows[::stride, ::stride]:
        spectra = np.abs(fft.fft2(row * np.outer(taper, taper), (size, size))) ** 2
        weights = (spectra / spectra.max(axis=(1, 2), keepdims=True)) ** sharpness
        rows.append((weights * k).sum(axis=(1, 2)) / weights.sum(axis=(1, 2)))
    return ndimage.map_coordinates(rows, np.indices(field.shape) / stride, order=1, mode="nearest")
