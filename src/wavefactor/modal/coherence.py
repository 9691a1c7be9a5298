"""Free decay or random forcing? A decay's spectrum changes smoothly from line to line."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from wavefactor.modal.poles import refined_from
from wavefactor.modal.seeds import plain_peaks
from wavefactor.modal.spectra import Spectra

_NARROWEST_BLOCK = 8
_FLANK = 3
_SPIKE = 4
# A tone has at least 85% of its power in its two highest lines.
_TONE = 0.8


def is_random(spectra: Spectra, least: float) -> bool:
    """Whether the peaks are less coherent than `least`, even with the sharpest of them fitted.

    Sharp peaks that crowd together look like one random hump.
    """
    if not coherence_at_peaks(spectra) < least:
        return False
    peaks = plain_peaks(spectra)
    is_near = np.abs(peaks.imag[:, None] - peaks.imag) < _NARROWEST_BLOCK / 2
    found = refined_from(spectra, peaks[~np.tril(is_near, -1).any(axis=1)])
    left = spectra.values - found.family.model(found.lifted(spectra.values))
    return coherence_at_peaks(replace(spectra, values=left)) < least


def coherence_at_peaks(spectra: Spectra) -> float:
    """The correlation of neighbouring lines above the floor, as a mean over peaks of all widths.

    It is near 1 for free decays and near 0 under random forcing. A peak that is narrower than a
    line looks the same under both, and is left out. NaN if there is no other peak.
    """
    parts, height = spectra.values.view(float), spectra.height + 1e-12 * spectra.height.max()
    shared = np.einsum("kc,kc->k", parts[:-1], parts[1:])
    pairs = (height[:-1] + height[1:]) / 2
    beside = np.convolve(
        np.pad(pairs, 4, "reflect"), [0.25, 0.25, 0, 0, 0, 0, 0, 0.25, 0.25], "valid"
    )
    is_spike = pairs > _SPIKE * beside
    blunt = np.where(is_spike, beside, pairs)
    smooth = uniform_filter1d(blunt, 3)
    votes, says = [], []
    for near, floor in _peaks(blunt):
        excess = pairs[near] - floor
        weights = np.maximum(smooth[near] - floor, 0) / smooth[near] ** 2 * ~is_spike[near]
        if 2 * excess.max() < _TONE * excess.sum() and (total := weights @ excess) > 0:
            votes.append(np.clip(weights @ shared[near] / total, -1, 1.2))
            says.append(np.log(smooth[near].max() / floor))
    return float(np.average(votes, weights=says)) if votes else np.nan


def _peaks(heights: np.ndarray) -> Iterator[tuple[slice, float]]:
    """The lines of each peak and the floor beside it, from means over ever wider blocks."""
    scatter = np.median(np.abs(np.log(heights[2:] / heights[:-2])))
    width = _NARROWEST_BLOCK
    while len(heights) >= 6 * width:
        blocks = heights[: len(heights) // width * width].reshape(-1, width).mean(axis=1)
        left, right = (
            minimum_filter1d(blocks, 2 * _FLANK + 1, mode="nearest", origin=side)
            for side in (-_FLANK, _FLANK)
        )
        floors = np.maximum(left, right)
        is_peak = blocks > floors * np.exp(0.1 + 9 * scatter / np.sqrt(width))
        is_peak &= (blocks >= np.roll(blocks, 1)) & (blocks > np.roll(blocks, -1))
        for peak in np.flatnonzero(is_peak):
            yield slice(width * (peak - 1), width * (peak + 2)), floors[peak]
        width *= 4
