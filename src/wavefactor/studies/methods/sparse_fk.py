"""Fill missing traces by PyLops' sparse inversion in the f-k domain."""

import numpy as np

_ITERATIONS = 150


def sparse_fk(Y: np.ndarray, threshold: float) -> np.ndarray:
    """FISTA, with space padded to twice. `threshold` is a share of the largest f-k coefficient."""
    import pylops

    known = np.flatnonzero(~np.isnan(Y).any(axis=1))
    observed = np.fft.rfft(Y[known])
    shape = (2 * len(Y), observed.shape[1])
    transform = pylops.signalprocessing.FFT(shape, axis=0, engine="scipy")
    operator = pylops.Restriction(shape, known, axis=0, dtype="complex128") @ transform.H
    # PyLops thresholds at half of eps.
    eps = 2 * threshold * np.abs(operator.H @ observed.ravel()).max()
    image = pylops.optimization.sparsity.fista(
        operator, observed.ravel(), niter=_ITERATIONS, eps=eps, alpha=1.0
    )[0]
    return np.fft.irfft((transform.H @ image.ravel()).reshape(shape)[: len(Y)], Y.shape[1])
