"""A field made ready for the fit: no spikes, no hot spots, and no finer than its waves need."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from wavefactor.core.linalg import power
from wavefactor.estimation.noise import noise_variance

FEWEST_POINTS = 8
_POINTS_PER_WAVELENGTH = 5.5
_SPIKE_RATIO = 6.0
_ENVELOPE_WAVELENGTHS = 0.6


@dataclass(frozen=True)
class Conditioned:
    #: Each value is the mean of a block of `factors` points; NaN marks a hole.
    values: np.ndarray
    factors: np.ndarray
    steps: np.ndarray
    #: The median wavenumber of the field's energy. It sets every length of the method.
    wavenumber: float
    noise_variance: float

    @property
    def wavelength(self) -> np.ndarray:
        """In steps along each axis."""
        return 2 * np.pi / (self.wavenumber * self.steps)


def condition(field: np.ndarray, steps: np.ndarray) -> Conditioned:
    field = _without_spikes(field)
    field = field - np.nanmean(field)
    spectrum = fft.dctn(filled(field), norm="ortho")
    variance = _noise_variance(field, spectrum)
    wavenumber = _median_wavenumber(power(spectrum) - variance, steps)
    wavelength = 2 * np.pi / (wavenumber * steps)
    factors = np.minimum(wavelength / _POINTS_PER_WAVELENGTH, np.divide(field.shape, FEWEST_POINTS))
    factors = np.maximum(factors.astype(int), 1)
    values, points_per_block = _block_means(field, factors)
    # Levelling only ever lowers the noise, so one bound on it holds everywhere.
    envelope = _envelope(values, _ENVELOPE_WAVELENGTHS * wavelength / factors)
    level = np.median(envelope[envelope > 0])
    return Conditioned(
        values=values / np.maximum(envelope, level),
        factors=factors,
        steps=steps * factors,
        wavenumber=wavenumber,
        noise_variance=variance / points_per_block / level**2,
    )


def cosine_wavenumbers(shape: tuple[int, ...], steps: np.ndarray) -> np.ndarray:
    """The wavenumber of each coefficient of a 2D cosine transform."""
    along_x, along_y = (np.pi * np.arange(count) / count for count in shape)
    return np.hypot.outer(along_x / steps[0], along_y / steps[1])


def filled(field: np.ndarray) -> np.ndarray:
    """Holes take the nearest measured value."""
    nearest = ndimage.distance_transform_edt(
        np.isnan(field), return_distances=False, return_indices=True
    )
    return field[tuple(nearest)]


def _without_spikes(field: np.ndarray) -> np.ndarray:
    """A vibrometer's dropouts become holes."""
    size = np.abs(field)
    usual = ndimage.median_filter(filled(size), 5)
    return np.where((size > _SPIKE_RATIO * usual) & (usual > 0), np.nan, field)


def _noise_variance(field: np.ndarray, spectrum: np.ndarray) -> float:
    """The lower of two overestimates: holes inflate the first, and short waves the second."""
    finest = spectrum[cosine_wavenumbers(field.shape, np.ones(2)) > 0.7 * np.pi]
    roughness = np.diff(np.diff(field, 2, axis=0), 2, axis=1) / 6
    samples = finest, roughness[~np.isnan(roughness)]
    return float(min(noise_variance(sample) for sample in samples if sample.size))


def _median_wavenumber(energy: np.ndarray, steps: np.ndarray) -> float:
    wavenumbers = cosine_wavenumbers(energy.shape, steps).ravel()
    order = np.argsort(wavenumbers)[1:]
    below = np.cumsum(energy.ravel()[order])
    return float(wavenumbers[order[np.argmax(below >= below.max() / 2)]])


def _block_means(field: np.ndarray, factors: np.ndarray) -> tuple[np.ndarray, float]:
    """The means, and how many points a usual block holds."""
    n_x, n_y = field.shape // factors
    blocks = field[: n_x * factors[0], : n_y * factors[1]].reshape(n_x, factors[0], n_y, factors[1])
    counts = np.count_nonzero(~np.isnan(blocks), axis=(1, 3))
    usual = float(np.median(counts[counts > 0]))
    # A block cut by an outline would report from off its centre.
    means = np.nansum(blocks, axis=(1, 3)) / np.maximum(counts, 1)
    return np.where(counts > 0.7 * usual, means, np.nan), usual


def _envelope(values: np.ndarray, width: np.ndarray) -> np.ndarray:
    """The local root mean square, and zero in holes."""
    seen = ~np.isnan(values)
    energy, weight = (
        ndimage.gaussian_filter(np.where(seen, part, 0.0), width) for part in (power(values), 1)
    )
    return np.sqrt(np.divide(energy, weight, out=np.zeros_like(energy), where=seen))
