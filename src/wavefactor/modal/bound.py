"""A proof that no further pole explains more than a stated share of the allowed error.

The quantity is √(gain/price), for gain = ‖N‖²/K₀ and price = K₁/K₀ + (1 − |z|)²·K₂. Here
N = Σ w·ā·r, and each K = Σ m·|a|² for the measures of `Polar`. Within h of a point z₀, with
ρ = h/(1 − |z₀|) < 1, the geometric series of a about z₀ gives

    ‖N‖ ≤ ‖N₀‖ + h·‖N₀′‖ + ρ²/(1 − ρ)·(1 − |z₀|)·Σ w·‖r‖·|a₀|²   and   K ≥ K(z₀)/(1 + ρ)².

Boxes cover all poles in the band. FFTs bound them all, and the doubtful ones are then split.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft

from wavefactor.core.linalg import EPSILON, power
from wavefactor.modal.polar import Polar

#: In lines. The proof covers every pole whose amplitude falls by a factor e within the window.
SLOWEST_DECAY = 1 / (2 * np.pi)
_BOX = 0.175  # half a first box's side, over its decay rate
# Far above the relative rounding of an FFT or of a sum (Higham, Accuracy and Stability, ch. 24).
_ROUNDING = 2**10 * EPSILON
_MOST_TERMS = 6 * 10**7
_BATCH_TERMS = 2**20


class _Sums(NamedTuple):
    """At each box's centre: ‖N‖, ‖N′‖ and Σ w·‖r‖·|a|² from above, and the three K from below."""

    value: np.ndarray
    slope: np.ndarray
    remainder: np.ndarray
    kernels: np.ndarray


def resonance_bound(polar: Polar, band: tuple[float, float], most_damping: float) -> float:
    """Over the poles whose frequency, in lines and of either sign, lies in the band."""
    lines, steepest = polar.spectra.lines, most_damping / np.sqrt(1 - most_damping**2)
    met = proved = 0.0
    doubtful = [np.zeros((3, 0), complex)]

    def judge(centres: np.ndarray, halves: np.ndarray, sums: _Sums) -> None:
        nonlocal met, proved
        reach = np.abs(centres.imag)
        inside = (reach + halves >= band[0]) & (reach - halves <= band[1])
        inside &= (centres.imag + halves >= lines[0]) & (centres.imag - halves <= lines[-1])
        inside &= -centres.real - halves <= steepest * (reach + halves)
        bounds = _bounds(polar, centres, halves, sums) * inside
        is_sure = sums.kernels[0] > 2 * _least_kernels(polar)[0]
        met = _bounds(polar, centres, 0 * halves, sums).max(initial=met, where=inside & is_sure)
        is_open = bounds > _target(met)
        proved = bounds.max(initial=proved, where=~is_open)
        doubtful.append(np.array([centres[is_open], halves[is_open], bounds[is_open]]))

    for row in _first_boxes(polar, steepest * min(np.abs(lines).max(), band[1])):
        judge(*row)
    spent, batch = 0, max(_BATCH_TERMS // len(lines) // 4, 1)
    while (boxes := np.hstack(doubtful)).size:
        boxes = boxes[:, np.argsort(-boxes[2].real)]
        if boxes[2, 0].real <= _target(met) or spent > _MOST_TERMS:
            return float(max(proved, boxes[2, 0].real))
        count = min(batch, int(np.sum(boxes[2].real > _target(met))))
        doubtful[:] = [boxes[:, count:]]
        halves = boxes[1, :count].real.repeat(4) / 2
        centres = boxes[0, :count].repeat(4) + halves * np.tile(
            [1 + 1j, 1 - 1j, 1j - 1, -1 - 1j], count
        )
        judge(centres, halves, _direct_sums(polar, centres))
        spent += len(centres) * len(lines)
    return float(proved)


def _target(met: float) -> float:
    """Splitting ends near the largest value met, and under 1 if that can be."""
    return max(1.05 * met, min(1.5 * met, 0.99), 0.1)


def _bounds(polar: Polar, centres: np.ndarray, halves: np.ndarray, sums: _Sums) -> np.ndarray:
    step = 2 * np.pi / polar.spectra.period
    gaps, least_gaps = -np.expm1(step * centres.real), -np.expm1(step * (centres.real + halves))
    radii = np.sqrt(2) * halves * step * (1 - least_gaps)
    rho = radii / gaps
    above = sums.value + radii * sums.slope + rho**2 / (1 - rho) * gaps * sums.remainder
    norms, chance, errors = sums.kernels / (1 + rho) ** 2
    return (1 + _ROUNDING) * above / np.sqrt(chance + least_gaps**2 * norms * errors)


def _least_kernels(polar: Polar) -> np.ndarray:
    """No atom is under ½ at any line."""
    return polar.totals[:3, None] / 4


def _first_boxes(polar: Polar, fastest: float) -> Iterator[tuple[np.ndarray, np.ndarray, _Sums]]:
    """Rows of boxes at one decay rate each, from the slowest up."""
    spectra, period = polar.spectra, polar.spectra.period
    sizes = np.linalg.norm(polar.weighted, axis=1)
    measures = polar.series(np.column_stack([polar.measures[:, :3], sizes]))
    values = polar.series(polar.weighted)
    ramped = values * np.arange(period)
    totals = np.append(polar.totals[:3], sizes.sum())[:, None]
    decay = SLOWEST_DECAY / (1 - _BOX)
    while decay * (1 - _BOX) <= fastest:
        half, radius = _BOX * decay, np.exp(-2 * np.pi * decay / period)
        count = fft.next_fast_len(min(period, int(period / (2 * half)) + 1))
        spacing, gap = period / count, 1 - radius
        for shift in np.linspace(0, spacing, int(np.ceil(spacing / (2 * half))), endpoint=False):
            offsets = shift + spacing * np.arange(count)
            offsets = offsets[offsets < spectra.span + spacing]
            repeats = polar.repeats(decay, offsets)
            value, slope, kernels = (
                polar.sums(series, decay, count, shift)[:, : len(offsets)] * repeats
                for series in (values, ramped, measures)
            )
            slope += period * (repeats - 1) * value
            kernels = (2 * kernels.real - measures[:, :1].real) / (1 - radius**2)
            slack = _ROUNDING * totals / gap**2
            yield (
                1j * (spectra.lines[0] + offsets) - decay,
                np.full(len(offsets), half),
                _Sums(
                    np.sqrt(power(value).sum(axis=0)) + slack[3] * gap,
                    (np.sqrt(power(slope).sum(axis=0)) + slack[3]) / radius,
                    kernels[3] + slack[3],
                    np.maximum(kernels[:3] - slack[:3], _least_kernels(polar)),
                ),
            )
        decay *= (1 + _BOX) / (1 - _BOX)


def _direct_sums(polar: Polar, centres: np.ndarray) -> _Sums:
    roots = np.abs(polar.spectra.roots(centres))
    atoms = polar.spectra.atoms(centres).T
    heights, sizes = power(atoms), np.linalg.norm(polar.weighted, axis=1)
    conjugates = polar.weighted.conj()
    # An atom is a small difference of numbers near 1, and loses digits in proportion to its size.
    error = _ROUNDING / (1 - roots) + EPSILON * len(sizes)
    remainder = heights @ sizes * (1 + error)
    return _Sums(
        np.linalg.norm(atoms @ conjugates, axis=1) + 2 * error * remainder,
        (np.linalg.norm((atoms * (atoms - 1)) @ conjugates, axis=1) + 3 * error * remainder)
        / roots,
        remainder,
        (heights @ polar.measures[:, :3]).T * (1 - error),
    )
