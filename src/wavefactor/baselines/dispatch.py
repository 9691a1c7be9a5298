"""Check the input, run a baseline by name and put its columns in a common form.

Each method is a module with `spatial_modes(Y, n_modes, seed)`, which returns columns of any
scale, strongest first. It is imported on first use, as its library takes seconds to load.
"""

from importlib import import_module
from numbers import Integral
from pathlib import Path

import numpy as np

from wavefactor.core.discovery import modules_defining

#: Those that the paper compares with. Its ICA may be either form.
PAPER_METHODS = ("wave_ksvd", "low_rank", "ica", "ica_spatial", "dmd", "eemd", "pca")
METHODS = tuple(
    dict.fromkeys(PAPER_METHODS + modules_defining("spatial_modes", Path(__file__).parent))
)
REAL_ONLY = ("ica", "ica_spatial", "eemd", "pca")


def decompose(method: str, Y: np.ndarray, n_modes: int, *, seed: int = 0) -> np.ndarray:
    """The spatial columns that `method`, one of `METHODS`, finds in Y (positions by times).

    Columns have unit norm, come strongest first, and are real for real Y. There are fewer
    than `n_modes` when the data hold fewer.
    """
    if method not in METHODS:
        raise ValueError(f"unknown method {method!r}: choose from {', '.join(METHODS)}")
    if not isinstance(n_modes, Integral) or n_modes < 1:
        raise ValueError(f"n_modes must be an integer of 1 or more, got {n_modes!r}")
    Y = np.asarray(Y, dtype=complex if np.iscomplexobj(Y) else float)
    if Y.ndim != 2 or min(Y.shape) < 2:
        raise ValueError(f"Y must be 2 or more positions by 2 or more times, got shape {Y.shape}")
    if not np.isfinite(Y).all():
        raise ValueError(f"Y holds NaN or infinite values: fill or drop them to run {method}")
    if np.iscomplexobj(Y) and method in REAL_ONLY:
        others = ", ".join(name for name in METHODS if name not in REAL_ONLY)
        raise ValueError(f"{method} cannot take complex data: pass Y.real, or use one of {others}")
    if not Y.any():
        return np.empty((len(Y), 0), dtype=Y.dtype)

    # The libraries' thresholds are absolute, and the columns must not depend on Y's unit.
    scaled = Y / np.abs(Y).max()
    D = import_module(f"{__package__}.{method}").spatial_modes(scaled, n_modes, seed)
    peaks = D[np.abs(D).argmax(axis=0), np.arange(D.shape[1])]
    return D / (np.sign(peaks) * np.linalg.norm(D, axis=0))
