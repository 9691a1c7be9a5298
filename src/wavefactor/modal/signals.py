"""Each mode's part of the record, by a Wiener filter that parts modes by shape and by frequency."""

import numpy as np

from wavefactor.core.linalg import power

_BATCH_VALUES = 2**20
# A line this many times as high as the modes could make it holds something else, such as drift.
_FOREIGN = 30
# Shapes with a larger condition number are too alike for least squares.
_ALIKE = 5


def split(
    spectra: np.ndarray, hertz: np.ndarray, shapes: np.ndarray, poles: np.ndarray, resolution: float
) -> np.ndarray:
    """Lines by modes, from lines by channels; `shapes` is channels by modes.

    Where the shapes are distinct, this is least squares.
    """
    sizes, heights = power(shapes).sum(axis=0), power(spectra).sum(axis=1)
    widths = poles.real**2 + resolution**2 / 4
    tops = np.array(
        [
            power(spectra[near] @ shape.conj()).mean() / size**2
            for pole, width, shape, size in zip(poles, widths, shapes.T, sizes, strict=True)
            for distances in [(np.abs(hertz) - pole.imag) ** 2]
            for near in [distances <= max(width, distances.min())]
        ]
    )
    noise = max(np.quantile(heights, 0.1) / len(shapes), 1e-12 * heights.max(), 1e-300)
    rank = len(shapes)
    is_distinct = rank == len(poles) and np.linalg.cond(shapes / np.sqrt(sizes)) < _ALIKE
    products = (shapes[:, None] * shapes.conj()).reshape(rank**2, -1).T
    parts = np.empty((len(hertz), len(poles)), complex)
    step = max(_BATCH_VALUES // max(rank**2, len(poles)), 1)
    for start in range(0, len(hertz), step):
        lines = slice(start, start + step)
        priors = (
            2
            * (tops + noise / sizes)
            * widths
            / (widths + (np.abs(hertz[lines, None]) - poles.imag) ** 2)
        )
        others = np.maximum(heights[lines] - _FOREIGN * (priors @ sizes + rank * noise), 0)
        others += 0 if is_distinct else noise
        covariances = (priors @ products).reshape(-1, rank, rank)
        covariances[:, np.arange(rank), np.arange(rank)] += others[:, None]
        parts[lines] = priors * (
            np.linalg.solve(covariances, spectra[lines, :, None])[..., 0] @ shapes.conj()
        )
    return parts
