"""Fill missing traces by interpolating along the line at each time."""

import numpy as np
from scipy.interpolate import make_interp_spline


def interpolate(Y: np.ndarray, degree: int) -> np.ndarray:
    """A spline through the known traces. The end traces are held, as extrapolation does worse."""
    known = np.flatnonzero(~np.isnan(Y).any(axis=1))
    spline = make_interp_spline(known, Y[known], k=degree)
    return spline(np.arange(len(Y)).clip(known[0], known[-1]))
