"""From complex fields to a map: find the specimen and its waves, fit them, and read them."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from wavefactor.analysis.evidence import FEWEST_POINTS
from wavefactor.analysis.maps.quotient import Reading, read_wavenumbers
from wavefactor.analysis.maps.scale import WINDOW, Scale
from wavefactor.analysis.maps.specimen import filled, interior, noise_classes, without_spikes
from wavefactor.analysis.maps.spectrum import BAND_RATIO, candidates, ring_spectrum, without_trend
from wavefactor.analysis.maps.waves import Waves, fit_waves
from wavefactor.core.linalg import EPSILON, power

#: White noise misses the wave equation by this share of its curvature, and coloured noise by more.
NOISE_MISFIT = 1 / 4


@dataclass(frozen=True)
class Fields:
    #: As (frequency, excitation, x, y), with the frequency of the map first. NaN marks a hole.
    values: np.ndarray
    steps: np.ndarray
    #: The wavenumbers to look between; 0 and infinity leave that side to the spectrum.
    limits: tuple[float, float]


class Found(NamedTuple):
    #: NaN where there is no wave.
    wavenumbers: np.ndarray
    #: The median share of the waves that the wave equation does not explain.
    misfit: float
    #: The points that hold waves, each counted by how much better or worse than noise it fits.
    support: float


def invert(fields: Fields, find_specimen: bool) -> Found | None:
    """None if no wave is found.

    The specimen is the quiet points, the noisy points or all: of those that hold at least half as
    many waves as the others, the one that fits best.
    """
    clean = np.array([[_cleaned(field) for field in group] for group in fields.values])
    maps = [
        found._replace(wavenumbers=np.where(part, found.wavenumbers, np.nan))
        for part in (noise_classes(clean[0]) if find_specimen else [])
        if (found := _map(replace(fields, values=np.where(interior(part), clean, np.nan))))
    ]
    maps += filter(None, [_map(replace(fields, values=clean))])
    most = max((found.support for found in maps), default=0)
    large = [found for found in maps if found.support >= most - abs(most) / 2]
    return min(large, key=lambda found: found.misfit, default=None)


def _cleaned(field: np.ndarray) -> np.ndarray:
    # Squares of values in the data's own units might overflow.
    return without_spikes(field * (1 / np.nanmax(np.abs(field), initial=np.finfo(float).tiny)))


def _map(fields: Fields) -> Found | None:
    if np.count_nonzero(~np.isnan(fields.values), axis=(2, 3)).min() < FEWEST_POINTS**2 / 2:
        return None
    rests = np.array([[without_trend(field) for field in group] for group in fields.values])
    sizes = np.sqrt(np.nanmean(power(rests), axis=(2, 3), keepdims=True))
    # What is left of a pure trend is rounding.
    if sizes.min() < EPSILON**0.5 * np.nanmax(np.abs(fields.values)):
        return None
    spectra = [[ring_spectrum(rest, fields.steps) for rest in group] for group in rests / sizes]
    pooled = spectra[0][0]._replace(density=np.mean([one.density for one in spectra[0]], axis=0))
    seen = ~np.isnan(rests[0]).all(axis=0)

    def read(scale: Scale, degree: int) -> Reading:
        waves = [
            [fit_waves(u, own.white_noise, scale, degree) for u, own in zip(*group, strict=True)]
            for group in zip(fields.values / sizes, spectra, strict=True)
        ]
        coarse = read_wavenumbers(_at_one_frequency(waves), scale.wavelength / scale.factors)
        return Reading(*(_refined(one, scale.factors, seen.shape) for one in coarse))

    def around(wavenumber: float | None, limit: float, may_move: bool = True) -> Found | None:
        if wavenumber is None:
            return None
        scale = Scale.around(wavenumber, pooled, fields.limits, seen, fields.steps)
        maps = (_judged(read(scale, degree), seen, scale, limit) for degree in scale.degrees)
        found = max(filter(None, maps), key=lambda found: found.support, default=None)
        usual = _off_centre(found, wavenumber) if found and may_move else None
        return around(usual, limit, may_move=False) or found

    shorter, strongest, unresolved = candidates(spectra[0], *fields.limits)
    # Shorter waves that fill the specimen are its own; those in a small part of it are damage.
    if (found := around(shorter, NOISE_MISFIT)) and found.support > seen.sum() / 2:
        return found
    # A ring is evidence in itself, so its waves may fit worse, as two modes do.
    return around(strongest, 2 * NOISE_MISFIT) or around(unresolved, NOISE_MISFIT)


def _off_centre(found: Found, wavenumber: float) -> float | None:
    """The map's median, if it lies in the outer half of the band, as beside a loud inclusion."""
    usual = float(np.nanmedian(found.wavenumbers))
    return usual if abs(np.log(usual / wavenumber)) > np.log(BAND_RATIO) / 2 else None


def _at_one_frequency(waves: list[list[Waves]]) -> list[Waves]:
    """Each frequency has a wavenumber of its own; only the pattern is shared."""
    squares = [
        sum(np.vdot(one.values, one.curvature).real for one in group)
        / (sum(power(one.values).sum() for one in group) or 1)
        for group in waves
    ]
    return [
        one._replace(
            curvature=one.curvature * squares[0] / own,
            noise_strain=one.noise_strain * squares[0] / own,
        )
        for group, own in zip(waves, squares, strict=True)
        for one in group
        if own > 0
    ] or waves[0]


def _refined(coarse: np.ndarray, factors: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """On the scan's own grid."""
    values, missing = (
        ndimage.affine_transform(
            one, 1 / factors, (1 / factors - 1) / 2, shape, order=1, mode="nearest"
        )
        for one in (filled(coarse), np.isnan(coarse).astype(float))
    )
    return np.where(missing < 1 / 2, values, np.nan)


def _judged(reading: Reading, seen: np.ndarray, scale: Scale, limit: float) -> Found | None:
    """Most misfits must lie under `limit`, and over the area of one window at least."""
    misfits = reading.misfit[seen & ~np.isnan(reading.misfit)]
    if (misfits < limit).sum() < max(np.prod(2 * WINDOW * scale.wavelength), misfits.size / 2):
        return None
    scores = np.maximum(1 - misfits / NOISE_MISFIT, -1)
    return Found(reading.wavenumbers, float(np.median(misfits)), float(scores.sum()))
