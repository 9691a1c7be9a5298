"""Small operations on spatial columns that several baselines share."""

import numpy as np


def strongest_first(columns: np.ndarray, strengths: np.ndarray) -> np.ndarray:
    """The columns in falling order of strength, without those of no strength."""
    order = np.argsort(-strengths, kind="stable")
    return columns[:, order[strengths[order] > 0]]


def nearest_real(columns: np.ndarray) -> np.ndarray:
    """The real part of each complex column, at the phase that makes it largest."""
    return (columns * np.exp(-0.5j * np.angle(np.sum(columns**2, axis=0)))).real
