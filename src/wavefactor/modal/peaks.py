"""A mode makes a peak. A pole that only bends the background is no mode."""

from itertools import pairwise

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.modal.poles import TOLERANCE

# In half-widths from a pole, and as a share of its frequency.
_FLANKS, _NEARBY = (1, 2, 3.5, 7, 12), 0.3
# A resonance as high as its background stands 1.6 times above its second flank.
_PROMINENCE = 1.5
# A damping ratio.
_WIDE = 0.08
_MOST_MIXED = 40


def makes_peak(values: np.ndarray, lines: np.ndarray, pole: complex, shape: np.ndarray) -> bool:
    """Whether the power falls on both sides of a pole, as it does not at a filter's edge.

    It is read in the mix of the channels that is best for the shape (Capon, Proc. IEEE 57, 1969).
    """
    distance = (lines - pole.imag) / max(-pole.real, 2)
    near = np.abs(distance) <= _FLANKS[-1]
    values, distance = values[near], distance[near]
    is_top = np.abs(distance) <= 1
    if not is_top.any():
        return False
    along = power(values[is_top] @ shape.conj()).sum() / power(shape).sum()
    across = (power(values[is_top]).sum() - along) / max(len(shape) - 1, 1)
    # Filtered noise makes a wide hump too, but alike in every mix.
    chance = (1 + np.sqrt(len(shape) / is_top.sum())) ** 2
    if -pole.real > _WIDE * abs(pole) and along < _PROMINENCE * chance * across:
        return False
    if values.shape[1] > _MOST_MIXED:
        sample = values[:: 1 + 2 * len(values) // _MOST_MIXED]
        basis = np.linalg.qr(np.column_stack([shape, sample.T]))[0].conj()
        values, shape = values @ basis, shape @ basis
    covariance = values.T @ values.conj() / len(values)
    covariance += TOLERANCE**2 * power(values[is_top]).sum(axis=1).mean() * np.eye(len(shape))
    heights = power(values @ np.linalg.solve(covariance, shape).conj())
    level = heights[is_top].mean() / max(1 + 3 / np.sqrt(is_top.sum()), _PROMINENCE)
    # A neighbour may fill the nearest flanks of a narrow peak. Far from a wide one, all falls.
    widths = max(_NEARBY * abs(pole.imag) / max(-pole.real, 2), 3.5)
    flanks = [(near, far) for near, far in pairwise(_FLANKS) if far <= widths]
    return all(
        any(
            flank.any() and heights[flank].mean() < level
            for flank in ((side > near) & (side <= far) for near, far in flanks)
        )
        for side in (distance, -distance)
    )
