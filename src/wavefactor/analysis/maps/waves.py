"""The waves in one field, cleared of noise and background, and carried over holes and edges."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage
from scipy.sparse.linalg import LinearOperator, cg

from wavefactor.analysis.evidence import MODEL_ERROR
from wavefactor.analysis.maps.scale import WINDOW, Scale
from wavefactor.analysis.maps.specimen import filled, noise_level
from wavefactor.analysis.maps.spectrum import ring_spectrum, trends, without_trend
from wavefactor.core.linalg import EPSILON, power


class Waves(NamedTuple):
    """On the map's grid."""

    #: The field w, and −∇²w.
    values: np.ndarray
    curvature: np.ndarray
    #: The means of |w|² and of w*(−∇²w) that noise alone would give; NaN in holes.
    noise_energy: np.ndarray
    noise_strain: np.ndarray


def fit_waves(field: np.ndarray, white_noise: float, scale: Scale, degree: int) -> Waves:
    """The part in the band of the best linear estimate of the levelled field y.

    The estimate u and a polynomial p of this degree minimise ‖y − u − p‖²/σ² over the measured
    points, plus Σ |û(k)|²/S(k) over the cosines of a grid that reaches past the scan. S is the
    field's own spectrum, less the noise.
    """
    weights = np.where(np.isnan(field), np.nan, _levelling(field, white_noise, scale))
    levelled = without_trend(field, weights, degree)
    spectrum = ring_spectrum(levelled, scale.steps)
    level = np.where(np.isnan(field), np.nan, noise_level(levelled[None]))
    y, weights, level = (_block_means(one, scale.factors) for one in (levelled, weights, level))
    steps = scale.steps * scale.factors
    margins = np.minimum(np.ceil(np.pi / (scale.band[0] * steps)), y.shape).astype(int)
    scan = tuple(map(slice, margins, margins + y.shape))
    seen = np.zeros([fft.next_fast_len(int(n), real=True) for n in y.shape + 2 * margins], bool)
    seen[scan] = ~np.isnan(y)
    k = _cosine_wavenumbers(seen.shape, steps)
    passed, variance = scale.passed(k), spectrum.noise_beside(scale.wavenumber)
    prior = np.interp(k, spectrum.wavenumbers, spectrum.density - variance).clip(0)
    # The floor bounds the condition number where there is no noise.
    total = prior + variance + MODEL_ERROR**2 * np.mean(prior * passed)
    whitened = _kriging(y[seen[scan]], seen, total, trends(weights, degree))
    # The exact k² of each cosine, unlike the second difference, is the same in all directions.
    fitted = (fft.idctn(passed * prior * whitened * k**p, norm="ortho")[scan] for p in (0, 2))
    left = variance / scale.factors.prod() * (passed * prior / total) ** 2
    return Waves(*fitted, *(np.mean(left * k**p) * level / np.nanmean(level) for p in (0, 2)))


def _levelling(field: np.ndarray, white_noise: float, scale: Scale) -> np.ndarray:
    """One over the error at each point: the noise, and the model's share of the waves there."""
    # A Laplacian of a Gaussian has no ringing, by which loud waves would cover quiet ones.
    squares = (_cosine_wavenumbers(field.shape, scale.steps) / scale.wavenumber) ** 2
    gain = squares * np.exp(-squares)
    rough = fft.idctn(gain * fft.dctn(filled(without_trend(field))))
    energy = ndimage.gaussian_filter(power(rough), 2 * WINDOW * scale.wavelength)
    return (white_noise * np.mean(gain**2) + MODEL_ERROR * energy + EPSILON**2) ** -0.5


def _kriging(y: np.ndarray, seen: np.ndarray, total: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """The cosine transform of C⁻¹(y − p), for the covariance C that has the spectrum `total`.

    This is universal kriging (Cressie, Statistics for Spatial Data, 1993), by conjugate gradients.
    """
    basis = basis.astype(y.dtype)

    def detrended(values: np.ndarray) -> np.ndarray:
        return values - basis @ (values @ basis)

    def cosines(values: np.ndarray) -> np.ndarray:
        padded = np.zeros(seen.shape, y.dtype)
        padded[seen] = values
        return fft.dctn(padded, norm="ortho")

    def filtering(gain: np.ndarray) -> LinearOperator:
        return LinearOperator(
            (len(y), len(y)),
            lambda values: detrended(fft.idctn(gain * cosines(values), norm="ortho")[seen]),
            dtype=y.dtype,
        )

    # With no holes or edges, the preconditioner would be the exact inverse.
    solution, _ = cg(filtering(total), detrended(y), rtol=MODEL_ERROR**2, M=filtering(1 / total))
    return cosines(solution)


def _cosine_wavenumbers(shape: tuple[int, ...], steps: np.ndarray) -> np.ndarray:
    along_x, along_y = (np.pi * np.arange(count) / count for count in shape)
    return np.hypot.outer(along_x / steps[0], along_y / steps[1])


def _block_means(values: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """NaN for a block that is mostly holes, which would report from off its centre."""
    n_x, n_y = values.shape // factors
    blocks = values[: n_x * factors[0], : n_y * factors[1]].reshape(n_x, factors[0], n_y, -1)
    counts = np.count_nonzero(~np.isnan(blocks), axis=(1, 3))
    means = np.nansum(blocks, axis=(1, 3)) / np.maximum(counts, 1)
    return np.where(2 * counts > counts.max(), means, np.nan)
