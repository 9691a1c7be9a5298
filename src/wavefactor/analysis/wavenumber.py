"""The wavenumber of one shape: that of the sinusoid which fits it best."""

import numpy as np
from scipy import fft
from scipy.optimize import minimize_scalar

from wavefactor.layout import Layout
from wavefactor.model.linalg import inner, power

_FEWEST_POSITIONS = 3
_STEPS_PER_LOBE = 8


def shape_wavenumber(shape: np.ndarray, layout: Layout) -> float:
    """In rad/m, from 0 to the grid's limit; NaN if there are too few positions to tell."""
    if len(shape) < _FEWEST_POSITIONS:
        return np.nan
    steps = (layout.positions - layout.positions.min()) / layout.dx

    def misfit(angle: float) -> float:
        basis = np.column_stack([np.cos(angle * steps), np.sin(angle * steps)])
        rest = shape - basis @ np.linalg.lstsq(basis, shape)[0]
        return inner(rest, rest)

    # The spectrum finds the lobe; its peak is off where the scan holds few wavelengths.
    lobe = np.pi / steps.max()
    trials = _spectral_peak(shape, steps) + lobe * np.linspace(-1, 1, 2 * _STEPS_PER_LOBE + 1)
    best = min(np.clip(trials, 0, np.pi), key=misfit)
    bounds = np.clip(best + np.array([-1, 1]) * lobe / _STEPS_PER_LOBE, 0, np.pi)
    found = minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-7 * lobe})
    return float(found.x if found.fun < misfit(best) else best) / layout.dx


def _spectral_peak(shape: np.ndarray, steps: np.ndarray) -> float:
    points = np.rint(_STEPS_PER_LOBE * steps).astype(int)
    gridded = np.zeros(fft.next_fast_len(4 * points.max() + 1), complex)
    np.add.at(gridded, points, shape)
    angles = 2 * np.pi * _STEPS_PER_LOBE * np.abs(fft.fftfreq(len(gridded)))
    return float(angles[np.argmax(power(fft.fft(gridded)) * (angles <= np.pi))])
