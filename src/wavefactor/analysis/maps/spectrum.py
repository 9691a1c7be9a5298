"""A field's power in rings of wavenumber, and the ring that holds its waves."""

from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage
from scipy.linalg import orth
from scipy.special import gammainccinv

from wavefactor.analysis.evidence import FALSE_ALARM, MODEL_ERROR, weighted_median
from wavefactor.analysis.maps.specimen import filled
from wavefactor.core.linalg import power
from wavefactor.estimation.noise import noise_variance

#: A cubic follows rigid motion, and a wave twice as long as the specimen.
TREND_DEGREE = 3
#: The taper spreads a wave this many rings to each side, so fewer wavelengths across the specimen
#: blur into the trend.
FEWEST_WAVELENGTHS = 2
#: With this many, that spread is a minority of the rings around it, and any wave stands out.
RESOLVED_WAVELENGTHS = 4 * FEWEST_WAVELENGTHS
#: The waves of one map lie within this factor of its main wavenumber. Modes of a plate, and the
#: shear and pressure waves of tissue, usually lie further apart.
BAND_RATIO = 2.5


class Spectrum(NamedTuple):
    #: Of each ring, from zero.
    wavenumbers: np.ndarray
    #: The mean power in each, scaled so that white noise reads its variance.
    density: np.ndarray
    #: How many independent complex values each holds.
    freedom: np.ndarray
    white_noise: float

    def excess(self, floor: np.ndarray | float) -> np.ndarray:
        """Each ring's energy above any that noise of the density `floor` reaches by chance."""
        chance = gammainccinv(self.freedom, FALSE_ALARM / len(self.freedom))
        return np.maximum(self.freedom * self.density - chance * floor, 0)

    def continuum(self) -> np.ndarray:
        """Noise and backgrounds fall with wavenumber, so they are their own running median."""
        # The first rings have lost an unknown share to the trend.
        density = np.where(np.arange(len(self.density)) > FEWEST_WAVELENGTHS, self.density, np.inf)
        medians = [np.median(density[: 2 * ring + 1]) for ring in range(len(density))]
        return np.maximum(medians, self.white_noise)

    def noise_beside(self, wavenumber: float) -> float:
        """The floor up to the top of its band. Noise that neighbours share is not white."""
        k, top = self.wavenumbers, BAND_RATIO * wavenumber
        beside = self.density[(k >= wavenumber) & (k < top + k[1])]
        return max(self.white_noise, beside.min() if top < k[-1] else 0)


def wavelengths_across(seen: np.ndarray, steps: np.ndarray, wavenumber: float) -> float:
    return float(((np.ptp(np.argwhere(seen), axis=0) + 1) * steps).max() * wavenumber / (2 * np.pi))


def trends(weights: np.ndarray, degree: int) -> np.ndarray:
    """An orthonormal basis of the weighted polynomials, on the points whose weight is not NaN."""
    seen = ~np.isnan(weights)
    x, y = ((index - index.mean()) / (np.ptp(index) + 1) for index in np.nonzero(seen))
    terms = [x**i * y**j for i in range(degree + 1) for j in range(degree + 1 - i)]
    return orth(np.transpose(terms * weights[seen]))


def without_trend(
    field: np.ndarray, weights: np.ndarray | float = 1.0, degree: int = TREND_DEGREE
) -> np.ndarray:
    """The weighted residual of a polynomial fit."""
    seen, rest = ~np.isnan(field), weights * field
    basis = trends(np.where(seen, weights, np.nan), degree)
    rest[seen] -= basis @ (rest[seen] @ basis)
    return rest


def ring_spectrum(field: np.ndarray, steps: np.ndarray) -> Spectrum:
    """The periodogram, under a taper that follows the outline, averaged over directions."""
    outline = np.pad(ndimage.binary_fill_holes(~np.isnan(field)), 1)
    depth = ndimage.distance_transform_edt(outline)[1:-1, 1:-1]
    taper = np.sin(np.pi / 2 * np.minimum(2 * depth / depth.max(), 1)) ** 2
    cells = fft.fft2(filled(field) * taper) / np.linalg.norm(taper)
    spacing = 1 / np.multiply(field.shape, steps).max()
    rings = np.rint(np.hypot.outer(*map(fft.fftfreq, field.shape, steps)) / spacing).ravel()
    rings, members, counts = np.unique(rings, return_inverse=True, return_counts=True)
    independent = np.mean(taper**2) ** 2 / np.mean(taper**4) / (1 + np.isrealobj(field))
    return Spectrum(
        wavenumbers=2 * np.pi * spacing * rings,
        density=np.bincount(members, power(cells).ravel()) / counts,
        freedom=np.maximum(independent * counts, 1),
        white_noise=float(noise_variance(cells)),
    )


class Candidates(NamedTuple):
    """Where the main wavenumber may lie; None where the spectrum shows no such place."""

    #: A ring beyond the band of the strongest.
    shorter: float | None
    #: The strongest ring that stands above the continuum.
    strongest: float | None
    #: Where the field stands above white noise, for waves too few to give a ring.
    unresolved: float | None


def candidates(spectra: list[Spectrum], low: float, high: float) -> Candidates:
    k = spectra[0].wavenumbers

    def middle(energy: np.ndarray) -> float | None:
        # The energy of strain, k² times that of motion, looks past long waves.
        return weighted_median(k, k**2 * energy) if energy.any() else None

    wanted = (k > low) & (k < high)
    peaks = wanted * sum(spectrum.excess(spectrum.continuum()) for spectrum in spectra)
    raised = wanted * sum(spectrum.excess(spectrum.white_noise) for spectrum in spectra)
    # A faint ring may be a side lobe of longer waves, or their harmonic.
    strongest = middle(peaks) if peaks.sum() > MODEL_ERROR * raised.sum() else None
    raised[np.cumsum(wanted) > RESOLVED_WAVELENGTHS] = 0
    unresolved = middle(raised)
    beyond = k > BAND_RATIO * (strongest or unresolved or 0)
    is_faint = strongest and peaks[beyond].sum() < MODEL_ERROR * peaks.sum()
    shorter = None if is_faint else middle(beyond * peaks) or middle(beyond * raised)
    return Candidates(shorter, strongest, unresolved)
