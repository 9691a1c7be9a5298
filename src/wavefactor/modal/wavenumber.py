"""The wavenumber of one shape: that of the sinusoid which fits it best."""

import numpy as np
from scipy import fft
from scipy.optimize import minimize_scalar

from wavefactor.core.linalg import inner, power
from wavefactor.model.layout import Layout

_FEWEST_POSITIONS = 3
_STEPS_PER_LOBE = 8


def shape_wavenumber(shape: np.ndarray, layout: Layout) -> float:
    """In rad/m, from 0 to the grid's limit; NaN if there are too few positions to tell."""
    if len(shape) < _FEWEST_POSITIONS:
        return np.nan
    steps = (layout.positions - layout.positions.min()) / layout.dx

    def misfit(angle: float) -> float:
        basis = _sinusoids(angle * steps)
        rest = shape - basis @ np.linalg.lstsq(basis, shape)[0]
        return inner(rest, rest)

    # The spectrum finds the lobe; its peak is off where the scan holds few wavelengths.
    lobe = np.pi / steps.max()
    trials = _spectral_peak(shape, steps) + lobe * np.linspace(-1, 1, 2 * _STEPS_PER_LOBE + 1)
    best = min(np.clip(trials, 0, np.pi), key=misfit)
    bounds = np.clip(best + np.array([-1, 1]) * lobe / _STEPS_PER_LOBE, 0, np.pi)
    found = minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-7 * lobe})
    best = found.x if found.fun < misfit(best) else best
    # A straight shape is fitted ever better as the angle nears zero, but not at zero itself.
    return float(best) / layout.dx if best > 1e-2 * lobe else 0.0


def _spectral_peak(shape: np.ndarray, steps: np.ndarray) -> float:
    points = np.rint(_STEPS_PER_LOBE * steps).astype(int)
    gridded = np.zeros(fft.next_fast_len(4 * points.max() + 1), complex)
    np.add.at(gridded, points, shape)
    angles = 2 * np.pi * _STEPS_PER_LOBE * np.abs(fft.fftfreq(len(gridded)))
    return float(angles[np.argmax(power(fft.fft(gridded)) * (angles <= np.pi))])


def wavenumber_error(
    shape: np.ndarray, wavenumber: float, layout: Layout, coverage: np.ndarray, noise_level: float
) -> float:
    """The wavenumber's standard error, for white noise of the given level in the shape."""
    if np.isnan(wavenumber):
        return np.nan
    places, weights = layout.positions - layout.positions.min(), np.sqrt(coverage)
    waves = weights[:, None] * _sinusoids(wavenumber * places)
    cosine, sine = np.linalg.lstsq(waves, weights * shape)[0]
    slope = places * (waves @ [sine, -cosine])
    # The amplitude and the phase take up the rest of the slope.
    size = np.linalg.norm(slope - waves @ np.linalg.lstsq(waves, slope)[0])
    size *= np.sqrt(2) if np.iscomplexobj(shape) else 1
    # Near zero the fit is flat to first order, and the scan's resolution is the limit.
    resolution = np.pi / places.max()
    return float(noise_level / size if noise_level < size * resolution else resolution)


def _sinusoids(phases: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(phases), np.sin(phases)])
