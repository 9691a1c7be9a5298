"""The usual local wavenumber map: the spectrum in a window that slides over the field."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage
from scipy.signal.windows import hann

WIDTHS = (1, 1.5, 2, 3, 4)
POWERS = (2, 4, 8)
_PADDING_FACTOR = 2
_STOPS_PER_WINDOW = 8


def setting_name(width: float, power: float) -> str:
    return f"windowed FFT, {width:g} wavelengths, power {power:g}"


def windowed_fft_map(
    field: np.ndarray, dx: float, bulk: float, width: float, power: int
) -> np.ndarray:
    """In rad/m, from a Hann window that is `width` wavelengths of the wavenumber `bulk` wide.

    Each value is the mean |k| of the window's spectrum, weighted by a power of its energy.
    A high power finds the peak and passes over the noise, without the steps of the FFT's grid.
    """
    half = round(width * np.pi / (bulk * dx))
    taper = hann(2 * half + 1)
    stride = max(1, len(taper) // _STOPS_PER_WINDOW)
    size = fft.next_fast_len(_PADDING_FACTOR * len(taper))
    axis = 2 * np.pi * fft.fftfreq(size)
    k = np.hypot.outer(axis, axis).ravel()
    windows = sliding_window_view(np.pad(field / np.abs(field).max(), half), (len(taper),) * 2)
    rows = []
    for row in windows[::stride, ::stride]:
        energy = np.abs(fft.fft2(row * np.outer(taper, taper), (size, size))) ** 2
        weights = energy.reshape(len(row), -1) ** power + np.finfo(float).tiny
        rows.append(weights @ k / weights.sum(axis=1))
    points = np.indices(field.shape) / stride
    return ndimage.map_coordinates(np.array(rows) / dx, points, order=1, mode="nearest")
