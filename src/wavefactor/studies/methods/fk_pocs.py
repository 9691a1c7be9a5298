"""Fill missing traces by projection onto convex sets, with a falling threshold in f-k."""

import numpy as np
from scipy import fft

_ITERATIONS = 100


def fk_pocs(Y: np.ndarray, last_threshold: float) -> np.ndarray:
    """`last_threshold` is a share of the largest f-k coefficient. Space is padded to twice."""
    known = np.flatnonzero(~np.isnan(Y).any(axis=1))
    observed = fft.rfft(Y[known])
    field = np.zeros((2 * len(Y), observed.shape[1]), complex)
    field[known] = observed
    largest = np.abs(fft.fft(field, axis=0)).max()
    for threshold in largest * np.geomspace(0.99, last_threshold, _ITERATIONS):
        image = fft.fft(field, axis=0)
        field = fft.ifft(image * (np.abs(image) > threshold), axis=0)
        field[known] = observed
    return fft.irfft(field[: len(Y)], Y.shape[1])
