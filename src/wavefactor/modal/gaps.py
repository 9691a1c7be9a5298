"""Missing samples, filled from the spectrum that the channels share."""

import numpy as np
from scipy import fft

from wavefactor.core.linalg import power
from wavefactor.modal.allowance import FALSE_ALARM

_ITERATIONS = 40


def fill_gaps(values: np.ndarray) -> None:
    """In place, in channels by times.

    Projection onto convex sets with a falling threshold (Abma and Kabir, Geophysics 71, 2006),
    which ends above the noise so that none of it is made into a peak.
    """
    gaps = np.isnan(values)
    means = np.nanmean(values, axis=1, keepdims=True)
    sizes = np.nanstd(values, axis=1, keepdims=True)
    sizes[sizes == 0] = 1
    filled = np.where(gaps, 0, (values - means) / sizes)
    forward, backward = (fft.fft, fft.ifft) if np.iscomplexobj(values) else (fft.rfft, fft.irfft)
    # The tail of a χ² variable, which no line of noise reaches.
    tail = np.log(values.shape[1] / FALSE_ALARM) / len(values)
    margin = 1 + np.sqrt(2 * tail) + tail
    for share in np.geomspace(0.5, 1e-7, _ITERATIONS):
        spectra = forward(filled)
        heights = power(spectra).sum(axis=0) + np.finfo(float).tiny
        level = max(share * heights.max(), margin * np.median(heights))
        spectra *= np.maximum(1 - level / heights, 0)
        np.copyto(filled, backward(spectra, values.shape[1]), where=gaps)
    np.copyto(values, filled * sizes + means, where=gaps)
