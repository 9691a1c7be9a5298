"""The bending modes of a filmed beam, beside those of PCA."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import fft

from wavefactor.analysis.preparation import band_pass
from wavefactor.fitting.factorization import factorize
from wavefactor.metrics import mac

COLUMNS = ["method", "reference_hz", "frequency_hz", "frequency_error", "mac"]
_DT = 1 / 15000
# Rigid motion lies below this.
_LOWEST_HZ = 300.0
_ACCELEROMETER_HZ = (695.0, 1897.6)
_PADDING = 16


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each method and mode. Nothing here is random, so `seed` has no effect.

    The MAC is against the deflection shape at the accelerometer's frequency. Our mode is the one
    nearest in frequency; PCA is given whichever component has the best MAC.
    """
    transverse = np.load(folder / "ladisk_beam" / "displacements_lk.npy")[:, :, 0]
    Y = band_pass(transverse, _DT, _LOWEST_HZ, np.inf)
    fit = factorize(Y, dt=_DT)
    components, _, signals = np.linalg.svd(Y, full_matrices=False)
    rows = []
    for reference in _ACCELEROMETER_HZ:
        deflection = Y @ np.exp(-2j * np.pi * reference * _DT * np.arange(Y.shape[1]))
        ours = np.nanargmin(np.abs(fit.modes["frequency_hz"] - reference))
        best = np.argmax([mac(component, deflection) for component in components.T])
        rows += [
            (method, reference, frequency, frequency / reference - 1, mac(shape, deflection))
            for method, frequency, shape in (
                ("wavefactor", fit.modes["frequency_hz"].iloc[ours], fit.mode_shapes[:, ours]),
                ("pca", _peak_hz(signals[best]), components[:, best]),
            )
        ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _peak_hz(signal: np.ndarray) -> float:
    size = _PADDING * len(signal)
    return float(fft.rfftfreq(size, _DT)[np.argmax(np.abs(fft.rfft(signal, size)))])
