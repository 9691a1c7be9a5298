"""Waves linked from frequency to frequency into smooth branches."""

from typing import NamedTuple

import numpy as np

from wavefactor.analysis.dispersion.waves import Waves

# How far a wave may lie from where its branch is heading, in FFT wavenumber bins.
_TOLERANCE = 0.4
# As shares of the frequency: how far a branch looks back, and goes on without a wave.
_MEMORY, _LONGEST_GAP = 0.3, 0.08
_LEAST_MEMORY, _MOST_MEMORY, _LEAST_GAP = 6, 32, 2
# Hum and chance make shorter runs.
_LEAST_POINTS, _LEAST_SPREAD, _LEAST_DENSITY = 6, 0.2, 0.5
_SMOOTHING, _LEAST_SMOOTHED = 0.1, 2.0


class Branch(NamedTuple):
    #: Neighbouring rows of the frequencies.
    rows: np.ndarray
    #: Smoothed, and followed past the limit of aliasing.
    wavenumbers: np.ndarray


def link(
    hertz: np.ndarray, waves: Waves, span: float, wraps: bool
) -> tuple[list[Branch], np.ndarray]:
    """The branches, and which waves lie on none. If `wraps`, wavenumbers 2π apart are the same."""
    free = np.isfinite(waves.wavenumbers)
    loose = free.copy()
    weights = waves.amplitudes**2 / (waves.misfits[:, None] + 1e-6)
    weights /= (waves.amplitudes**2).sum(axis=1, keepdims=True) + np.finfo(float).tiny
    branches = []
    for seed in zip(*np.unravel_index(np.argsort(-weights, axis=None), free.shape), strict=True):
        if not free[seed]:
            continue
        points = _follow(hertz, waves.wavenumbers, free, seed, 2 * np.pi / span, wraps)
        rows, columns, k = map(np.array, zip(*points, strict=True))
        free[seed] = False
        spread = np.ptp(hertz[rows]) / np.abs(hertz[rows]).max()
        if len(rows) < _LEAST_POINTS:
            continue
        free[rows, columns] = False
        if spread >= _LEAST_SPREAD and len(rows) > _LEAST_DENSITY * np.ptp(rows):
            loose[rows, columns] = False
            if wraps:
                k -= 2 * np.pi * round(k[np.abs(hertz[rows]).argmin()].real / (2 * np.pi))
            whole = np.arange(rows[0], rows[-1] + 1)
            branches.append(Branch(whole, _smooth(hertz, whole, rows, k, weights[rows, columns])))
    return branches, loose


def _follow(
    hertz: np.ndarray,
    wavenumbers: np.ndarray,
    free: np.ndarray,
    seed: tuple[int, ...],
    resolution: float,
    wraps: bool,
) -> list[tuple[int, int, complex]]:
    """The row, column and unwrapped wavenumber of each wave in line with the seed, in order."""
    points = [(seed[0], seed[1], complex(wavenumbers[seed]))]
    for step in (-1, 1):
        points.reverse()
        row = points[-1][0] + step
        while 0 <= row < len(hertz) and hertz[row] * hertz[seed[0]] > 0:
            last = points[-1][0]
            missed, leap = abs(row - last) - 1, abs(hertz[last] / hertz[row] - 1)
            if missed > _LEAST_GAP and (leap > _LONGEST_GAP or missed > len(points)):
                break
            expected = _heading(hertz, points, row)
            offsets = wavenumbers[row].real - expected
            if wraps:
                offsets = (offsets + np.pi) % (2 * np.pi) - np.pi
            distances = np.where(free[row], np.abs(offsets), np.inf)
            # Two points do not yet give a heading.
            if distances.min() < resolution * _TOLERANCE * (1 + (len(points) < 3)):
                column = int(distances.argmin())
                k = complex(expected + offsets[column], wavenumbers[row, column].imag)
                points.append((row, column, k))
            row += step
    return points


def _heading(hertz: np.ndarray, points: list[tuple[int, int, complex]], row: int) -> float:
    """The wavenumber at `row` on the latest points' Theil-Sen line, which hum cannot bend."""
    if len(points) < 3:
        return points[-1][2].real * hertz[row] / hertz[points[-1][0]]
    rows, _, k = map(np.array, zip(*points[-_MOST_MEMORY:], strict=True))
    offsets = hertz[rows] / hertz[row] - 1
    count = max(_LEAST_MEMORY, (np.abs(offsets) < _MEMORY).sum())
    offsets, k = offsets[-count:], k.real[-count:]
    first, second = np.triu_indices(len(k), 1)
    slope = np.median((k[first] - k[second]) / (offsets[first] - offsets[second]))
    return float(np.median(k - slope * offsets))


def _smooth(
    hertz: np.ndarray, whole: np.ndarray, rows: np.ndarray, k: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """A parabola through the neighbours of each row."""
    smooth = np.empty(len(whole), complex)
    for index, row in enumerate(whole):
        offsets = hertz[rows] / hertz[row] - 1
        width = max(_SMOOTHING, np.partition(np.abs(offsets), 4)[4] / _LEAST_SMOOTHED)
        near = np.abs(offsets) < 3 * width
        roots = np.sqrt(weights[near]) * np.exp(-0.25 * (offsets[near] / width) ** 2)
        powers = np.vander(offsets[near] / width, 3)
        smooth[index] = np.linalg.lstsq(roots[:, None] * powers, roots * k[near])[0][-1]
    return smooth
