"""Fill traces by pydrr's damped rank reduction (Chen et al., Geophys. J. Int. 206, 2016)."""

import io
from contextlib import redirect_stdout
from unittest.mock import patch

import numpy as np

from wavefactor.studies.study import Skip

_ITERATIONS, _DAMPING = 10, 3
# Frequencies above this share of the energy hold noise alone, and would take most of the time.
_KEPT_ENERGY = 0.999


def rank_reduction(Y: np.ndarray, rank: int) -> np.ndarray:
    try:
        from pydrr import drr3drecon
    except ModuleNotFoundError as error:
        raise Skip("pydrr is not installed; install wavefactor[peers,workflow]") from error

    known = np.nan_to_num(Y)
    energy = np.cumsum(np.sum(np.abs(np.fft.rfft(known)) ** 2, axis=0))
    highest = np.searchsorted(energy, _KEPT_ENERGY * energy[-1]) / Y.shape[1]
    mask = 1.0 * ~np.isnan(Y).T
    # The package prints its settings, and uses two names that NumPy 2 has dropped.
    dropped = patch.multiple(np, create=True, complex_=np.complex128, mat=np.asmatrix)
    with redirect_stdout(io.StringIO()), dropped:
        filled = drr3drecon(
            known.T, mask, 0, highest, 1, rank, _DAMPING, _ITERATIONS, 1e-5, 0, 1, 0
        )
    return np.reshape(filled, known.T.shape).T
