"""Measurement noise."""

import numpy as np


def add_noise(values: np.ndarray, variance: float, rng: np.random.Generator) -> np.ndarray:
    """Return `values` plus white Gaussian noise of the given variance."""
    if variance == 0:
        return values
    return values + rng.normal(scale=np.sqrt(variance), size=values.shape)
