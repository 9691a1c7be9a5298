"""Where the sensors are."""

import math

import numpy as np

# Clustered sensors must not ask for a grid far finer than their number can inform.
_MOST_STEPS_PER_SENSOR = 8


def by_position(values: np.ndarray) -> np.ndarray:
    """A row for each position, whether they lie on a line or on a rectangle."""
    return values.reshape(math.prod(values.shape[:-1]), values.shape[-1])


def grid_spacing(positions: np.ndarray) -> float:
    """That of an even grid with holes, if the sensors are on one; else their usual gap."""
    gaps = np.diff(np.sort(positions))
    finest = gaps.sum() / (_MOST_STEPS_PER_SENSOR * len(gaps))
    steps = np.rint(gaps / gaps.min())
    if gaps.min() >= finest and np.allclose(gaps / gaps.min(), steps, rtol=0.01, atol=0):
        return float(gaps.sum() / steps.sum())
    return float(max(np.median(gaps), finest))
