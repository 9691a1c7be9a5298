"""A cubic smoothing spline that is as stiff as its points' variances allow."""

import numpy as np


def smooth(
    x: np.ndarray, y: np.ndarray, variances: np.ndarray, at: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The spline's value, slope and variance at `at`.

    It is the posterior of a straight line plus integrated Brownian motion, whose strength has the
    greatest marginal likelihood (Wahba, Ann. Stat. 13, 1985). It needs three points or more.
    """
    origin, roots = x.min(), variances**-0.5
    x, at = x - origin, at - origin
    kernel = roots[:, None] * _kernel(x, x)[0] * roots
    basis, triangle = np.linalg.qr(roots[:, None] * np.vander(x, 2), mode="complete")
    straight, bent = np.split(basis, [2], axis=1)
    spectrum, vectors = np.linalg.eigh(bent.T @ kernel @ bent)
    spectrum, bent = spectrum.clip(0), bent @ vectors
    data = roots * y @ bent
    # From a spline that stays straight to one that passes through every point, an octave apart.
    strengths = np.append(
        0, 2.0 ** np.arange(np.finfo(float).nmant) / max(spectrum.max(), np.finfo(float).eps)
    )
    spreads = 1 + np.outer(strengths, spectrum)
    best = np.sum(np.log(spreads) + data**2 / spreads, axis=1).argmin()
    strength, precision = strengths[best], bent / spreads[best] @ bent.T
    # Two linear maps of the scaled points: to the kernel's weights, and to the straight line's.
    to_kernel = strength * precision
    to_line = np.linalg.pinv(triangle[:2]) @ straight.T @ (np.eye(len(x)) - kernel @ to_kernel)
    values, slopes = _kernel(at, x)
    weights = (values * roots) @ to_kernel + np.vander(at, 2) @ to_line
    slope = ((slopes * roots) @ to_kernel + to_line[0]) @ (roots * y)
    return weights @ (roots * y), slope, np.sum(weights**2, axis=1)


def _kernel(at: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The generalised covariance of integrated Brownian motion, and its derivative in `at`."""
    lags = np.subtract.outer(at, x)
    return np.abs(lags) ** 3, 3 * lags * np.abs(lags)
