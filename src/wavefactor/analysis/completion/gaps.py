"""Fill the missing samples of sensors that have others."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from wavefactor.analysis.completion.reweighting import reweigh
from wavefactor.analysis.completion.tiles import Tiling, cycles_of, to_signals, to_spectra

_ROUNDS, _STEPS = 5, 40


def fill_gaps(Y: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Learn the waves and the likeliest missing samples in turn."""
    missing = np.isnan(Y)
    if not missing.any():
        return Y
    offsets = np.nanmean(Y, axis=1, keepdims=True)
    filled = np.where(missing, 0, Y - offsets)
    if filled.any():
        for _ in range(_ROUNDS):
            filled[missing] += _correction(filled, missing, steps)
    return np.where(missing, filled + offsets, Y)


def _correction(Y: np.ndarray, missing: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The change of the missing samples that minimises yᴴC⁻¹y, summed over the tiles."""
    cycles = cycles_of(Y)
    tiling = Tiling.steady(cycles, np.ones(len(cycles), bool))
    precision = reweigh(tiling.split(to_spectra(Y), steps), steps, np.inf).precision()

    def slope(field: np.ndarray) -> np.ndarray:
        weighted = precision @ tiling.split(to_spectra(field), steps)
        return to_signals(tiling.join(weighted, steps), Y)[missing]

    def curvature(change: np.ndarray) -> np.ndarray:
        field = np.zeros_like(Y)
        field[missing] = change
        return slope(field)

    size = int(missing.sum())
    operator = LinearOperator((size, size), curvature, dtype=Y.dtype)
    return cg(operator, -slope(Y), maxiter=_STEPS)[0]
