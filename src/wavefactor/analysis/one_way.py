"""One-way waves: the eigenbasis of −i·d/dx, whose eigenvalue is the signed wavenumber."""

import numpy as np

# Wavenumbers to an FFT bin. Short lines can afford the finer grid that their wide bins need.
_LEAST_OVERSAMPLING, _MOST_OVERSAMPLING, _AFFORDABLE_SIZE = 2, 4, 128


def one_way_waves(coordinates: np.ndarray, wavenumbers: np.ndarray) -> np.ndarray:
    """Sensors by waves. With time as exp(+iωt), a positive wavenumber travels up the line."""
    return np.exp(-1j * np.outer(coordinates, wavenumbers))


def wavenumber_grid(span: float) -> np.ndarray:
    """Signed wavenumbers in radians a step, for a line of `span` steps with open ends."""
    points = round(span) + 1
    size = max(_LEAST_OVERSAMPLING * points, min(_MOST_OVERSAMPLING * points, _AFFORDABLE_SIZE))
    return 2 * np.pi * (np.arange(size) / size - 0.5)
