"""The local form of the paper's k² = −dᴴLd / dᴴd. It holds for standing waves too."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from wavefactor.analysis.maps.conditioning import Conditioned, cosine_wavenumbers
from wavefactor.analysis.maps.waves import Waves
from wavefactor.core.linalg import power

# In multiples of the bulk's wavenumber. Longer waves are other modes, or motion of the whole plate.
_PASS_BAND = (0.4, 3.0)
# Standard deviations of Gaussian windows, in wavelengths.
_NODE_WINDOW = 0.12
_ENVELOPE_WINDOW = 0.3
_MEDIAN_WINDOW = 0.4
_UNSEEN_WEIGHT = 0.01


def local_wavenumbers(field: Conditioned, waves: Waves) -> tuple[np.ndarray, np.ndarray]:
    """The wavenumbers on the field's grid, and the fit's energy there over that of its noise."""
    k = cosine_wavenumbers(waves.values.shape, field.steps)
    low, high = ((k / (edge * field.wavenumber)) ** 8 for edge in _PASS_BAND)
    gain = low / (1 + low) / (1 + high)
    coefficients = fft.dctn(waves.values) * gain
    # The exact k² of each cosine, unlike the second difference, is the same in all directions.
    u, curvature = (fft.idctn(part)[waves.scan] for part in (coefficients, coefficients * k**2))

    def smooth(values: np.ndarray, window: float) -> np.ndarray:
        return ndimage.gaussian_filter(values, window * field.wavelength)

    energy = smooth(power(u), _NODE_WINDOW)
    # Noise has a wavenumber of its own. Without this, a shadow would read as an inclusion.
    noise = waves.noise * gain**2
    bias = np.mean(noise * (k**2 - field.wavenumber**2))
    squares = (smooth((u.conj() * curvature).real, _NODE_WINDOW) - bias) / energy
    # Nodes count little, but a loud side of an edge counts no more than a quiet one.
    weights = energy / smooth(energy, _ENVELOPE_WINDOW)
    weights[np.isnan(field.values)] *= _UNSEEN_WEIGHT
    widths = np.minimum(_MEDIAN_WINDOW * field.wavelength, np.divide(u.shape, 2))
    wavenumbers = np.sqrt(np.maximum(_weighted_median(squares, weights, widths), 0))
    return wavenumbers, smooth(energy, _MEDIAN_WINDOW) / (noise.mean() + np.finfo(float).eps)


def _weighted_median(values: np.ndarray, weights: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """In a Gaussian window. Unlike a mean, it keeps edges and passes over a point source."""
    reach = np.rint(2 * widths).astype(int)
    taper = np.outer(
        *(
            np.exp(-0.5 * (np.arange(-half, half + 1) / width) ** 2)
            for half, width in zip(reach, widths, strict=True)
        )
    )
    value_windows, weight_windows = (
        sliding_window_view(np.pad(part, reach[:, None]), taper.shape) for part in (values, weights)
    )
    medians = np.empty_like(values)
    columns = np.arange(values.shape[1])
    for row in range(len(values)):
        near = value_windows[row].reshape(len(columns), -1)
        order = np.argsort(near)
        mass = (weight_windows[row] * taper).reshape(near.shape)[columns[:, None], order].cumsum(1)
        medians[row] = near[columns, order[columns, np.argmax(mass >= mass[:, -1:] / 2, axis=1)]]
    return medians
