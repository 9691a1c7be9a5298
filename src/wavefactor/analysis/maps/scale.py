"""The band, the grid and the window of a map, all set by its main wavenumber."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wavefactor.analysis.evidence import FEWEST_POINTS, MODEL_ERROR
from wavefactor.analysis.maps.spectrum import (
    BAND_RATIO,
    RESOLVED_WAVELENGTHS,
    TREND_DEGREE,
    Spectrum,
    wavelengths_across,
)

#: The standard deviation of the map's Gaussian window, in wavelengths. At half its height the
#: window is one wavelength wide, the least that always holds both a crest and a trough.
WINDOW = 0.4
# Of the Butterworth response at the band's edges: 48 dB an octave, and a wavelength of ringing.
_FILTER_ORDER = 8


@dataclass(frozen=True)
class Scale:
    """What the main wavenumber sets for all the fields of a map."""

    wavenumber: float
    band: tuple[float, float]
    steps: np.ndarray
    #: The map's grid is this many times coarser than the scan's, along each axis.
    factors: np.ndarray
    #: Those to try for the polynomial background.
    degrees: list[int]

    @classmethod
    def around(
        cls,
        wavenumber: float,
        spectrum: Spectrum,
        limits: tuple[float, float],
        seen: np.ndarray,
        steps: np.ndarray,
    ) -> Self:
        low = limits[0] or _low_edge(spectrum, wavenumber)
        band = low, limits[1] if limits[1] < np.inf else wavenumber * BAND_RATIO
        # Blocks are averaged for as long as the grid still holds the whole band.
        factors = np.minimum(np.pi / band[1] / steps, np.divide(seen.shape, FEWEST_POINTS))
        across = round(wavelengths_across(seen, steps, wavenumber))
        return cls(wavenumber, band, steps, np.maximum(factors, 1).astype(int), _degrees(across))

    @property
    def wavelength(self) -> np.ndarray:
        """In steps of the scan, along each axis."""
        return 2 * np.pi / (self.wavenumber * self.steps)

    def passed(self, k: np.ndarray) -> np.ndarray:
        """The share of each wavenumber's amplitude that counts as waves."""
        below_low, below_high = (1 / (1 + (k / edge) ** _FILTER_ORDER) for edge in self.band)
        return (1 - below_low) * below_high


def _low_edge(spectrum: Spectrum, wavenumber: float) -> float:
    """Raised, by half the way at most, until longer waves leak no more than the model's error."""
    k, energy = spectrum.wavenumbers / wavenumber, spectrum.freedom * spectrum.density
    lowest, highest = 1 / BAND_RATIO, BAND_RATIO**-0.5
    leak = energy[k < lowest] @ k[k < lowest] ** (2 * _FILTER_ORDER)
    edge = (leak / (MODEL_ERROR * energy[k > highest].sum())) ** (0.5 / _FILTER_ORDER)
    return wavenumber * np.clip(edge, lowest, highest)


def _degrees(across: int) -> list[int]:
    """A polynomial follows as many wavelengths as its degree, poorly; among many it takes none."""
    if across > RESOLVED_WAVELENGTHS:
        return [TREND_DEGREE]
    return [1, *(degree for degree in (TREND_DEGREE, TREND_DEGREE + 2) if degree <= across)]
