"""The local form of the paper's k² = −dᴴLd / dᴴd. It holds for standing waves too."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from wavefactor.analysis.maps.scale import WINDOW
from wavefactor.analysis.maps.waves import Waves
from wavefactor.core.linalg import power

# A node, where the quotient is 0/0, is bridged by a window that reaches no further than the crests.
_NODE_WINDOW = WINDOW / 4
# Noise alone reaches this many times its mean energy in about one window in a hundred.
_LEAST_SIGNAL_TO_NOISE = 3.0
_TINY = np.finfo(float).tiny


class Reading(NamedTuple):
    """Both are NaN where the waves are lost in the noise."""

    wavenumbers: np.ndarray
    #: ‖∇²w + k²w‖² / ‖k²w‖² around each point.
    misfit: np.ndarray


def read_wavenumbers(waves: list[Waves], wavelength: np.ndarray) -> Reading:
    """Solve ∇²w + k²w = 0 for k in each window, for all the fields together.

    `wavelength` is in steps along each axis.
    """
    observed = ~np.isnan([one.noise_energy for one in waves])
    seen = observed.any(axis=0)

    def mean(values: np.ndarray, window: float = WINDOW) -> np.ndarray:
        total, weight = (
            ndimage.gaussian_filter(np.where(seen, part, 0.0), window * wavelength, mode="constant")
            for part in (values, 1)
        )
        return total / (weight + _TINY)

    def pooled(parts: list[np.ndarray]) -> np.ndarray:
        return np.sum(parts, axis=0, where=observed)

    energy = pooled([power(one.values) for one in waves])
    strain = pooled([(one.values.conj() * one.curvature).real for one in waves])
    noise_energy = mean(pooled([one.noise_energy for one in waves]))
    noise_strain = mean(pooled([one.noise_strain for one in waves]))
    envelope = mean(energy)
    clear = envelope > _LEAST_SIGNAL_TO_NOISE * noise_energy
    if not (judged := clear & seen).any():
        return Reading(*np.full((2, *seen.shape), np.nan))
    # Noise has a wavenumber of its own. Without this, a shadow would read as an inclusion.
    bulk = np.median((mean(strain) - noise_strain)[judged] / (envelope - noise_energy)[judged])
    near = mean(energy, _NODE_WINDOW)
    squares = mean(strain, _NODE_WINDOW) - noise_strain + bulk * noise_energy
    squares = np.divide(squares, near, out=np.zeros_like(near), where=seen & (near > 0))
    # Nodes count little, but the loud side of an edge counts no more than the quiet one.
    weights = np.where(seen, near, 0) / (mean(energy, 2 * _NODE_WINDOW) + _TINY)
    squares = _running_median(squares, weights, WINDOW * wavelength)
    clear &= squares > 0
    squares = np.where(clear, squares, abs(bulk))
    residual = pooled([power(one.curvature - squares * one.values) for one in waves])
    misfit = mean(residual) / (mean(energy * squares**2) + _TINY)
    return Reading(*np.where(clear, [np.sqrt(squares), misfit], np.nan))


def _running_median(values: np.ndarray, weights: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """In a Gaussian window. Unlike a mean, it keeps edges and passes over a point source."""
    reach = np.minimum(np.rint(2 * widths), values.shape).astype(int)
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
