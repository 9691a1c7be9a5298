"""Fill the missing samples of sensors that have others."""

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from wavefactor.analysis.travelling.bands import bands, faint_level, to_signals, to_spectra
from wavefactor.analysis.travelling.reweighting import reweigh

_ROUNDS, _STEPS = 5, 40


def fill_gaps(Y: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Learn the waves and the likeliest missing samples in turn."""
    missing = np.isnan(Y)
    filled = np.where(missing, 0, Y)
    if missing.any() and filled.any():
        for _ in range(_ROUNDS):
            filled[missing] += _correction(filled, missing, basis)
    return filled


def _correction(Y: np.ndarray, missing: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """The change of the missing samples that minimises yᴴC⁻¹y, summed over the bands."""
    spectra = to_spectra(Y)
    level = faint_level(spectra)
    precisions = [
        (bins, reweigh(basis, around).precision(basis)) for bins, around in bands(spectra)
    ]

    def slope(field: np.ndarray) -> np.ndarray:
        transform = to_spectra(field)
        weighted = transform / level
        for bins, precision in precisions:
            weighted[:, bins] = precision @ transform[:, bins]
        return to_signals(weighted, Y)[missing]

    def curvature(change: np.ndarray) -> np.ndarray:
        field = np.zeros_like(Y)
        field[missing] = change
        return slope(field)

    size = int(missing.sum())
    operator = LinearOperator((size, size), curvature, dtype=Y.dtype)
    return cg(operator, -slope(Y), maxiter=_STEPS)[0]
