"""The usual local wavenumber map: the spectrum in a window that slides over the field."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage
from scipy.signal.windows import hann

_WINDOW_WAVELENGTHS = (1, 1.5, 2, 3, 4)
_POWERS = (2, 4, 8)
_PADDING_FACTOR = 2
_STOPS_PER_WINDOW = 8


def windowed_fft_maps(field: np.ndarray, dx: float, bulk: float) -> dict[str, np.ndarray]:
    """A map in rad/m for each setting, by name. `bulk` is the wavenumber that sizes the windows.

    Each value is the mean |k| of the spectrum in a Hann window, weighted by a power of its energy.
    A high power finds the peak and passes over the noise, without the steps of the FFT's grid.
    """
    return {
        f"windowed FFT, {width:g} wavelengths, power {power}": wavenumbers / dx
        for width in _WINDOW_WAVELENGTHS
        for power, wavenumbers in zip(
            _POWERS, _maps(field, round(width * np.pi / (bulk * dx))), strict=True
        )
    }


def _maps(field: np.ndarray, half: int) -> list[np.ndarray]:
    """In radians a step, for each power, with a window that reaches `half` points each way."""
    taper = hann(2 * half + 1)
    stride = max(1, len(taper) // _STOPS_PER_WINDOW)
    size = fft.next_fast_len(_PADDING_FACTOR * len(taper))
    axis = 2 * np.pi * fft.fftfreq(size)
    k = np.hypot.outer(axis, axis).ravel()
    windows = sliding_window_view(np.pad(field / np.abs(field).max(), half), (len(taper),) * 2)
    rows = []
    for row in windows[::stride, ::stride]:
        energy = np.abs(fft.fft2(row * np.outer(taper, taper), (size, size))) ** 2
        weights = np.array([energy.reshape(len(row), -1) ** power for power in _POWERS])
        rows.append(weights @ k / weights.sum(axis=2))
    points = np.indices(field.shape) / stride
    return [
        ndimage.map_coordinates(coarse, points, order=1, mode="nearest")
        for coarse in np.stack(rows, axis=1)
    ]
