"""Half spectra: under random forcing, correlations at lags of zero or more are free decays.

James, Carne and Lauffer, "The natural excitation technique", Sandia report SAND92-1666, 1993.
"""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from wavefactor.core.linalg import power
from wavefactor.modal.spectra import Band, Spectra, within

_AVERAGES = 8
_MOST_LAGS = 2**16
_MOST_PAIRS = 64
_FEWEST_LINES = 12
_MOST_DIFFERENCES = 2


def half_spectra(components: np.ndarray, dt: float, band: Band) -> Spectra | None:
    """Of each component with itself and its neighbours in strength.

    None if the record is too short to average over.
    """
    (count, n_times), is_complex = components.shape, np.iscomplexobj(components)
    lags = min(n_times // _AVERAGES, _MOST_LAGS)
    lines = np.arange(1 - lags // 2 if is_complex else 0, lags // 2)
    lines = lines[within(lines, (band[0] * lags * dt, band[1] * lags * dt))]
    if len(lines) < _FEWEST_LINES:
        return None
    size = fft.next_fast_len(n_times + lags, real=True)
    forward, backward = (fft.fft, fft.ifft) if is_complex else (fft.rfft, fft.irfft)
    gaps = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    reach = count if count**2 <= _MOST_PAIRS else (_MOST_PAIRS // count - 1) // 2
    left, right = np.nonzero(gaps <= reach)
    transforms = forward(components - components.mean(axis=1, keepdims=True), size)
    # Strong motion below the band would leak over it. Differences keep the poles, and weaken that.
    cycles = np.abs(fft.fftfreq(size)[: transforms.shape[1]])
    is_slow = cycles < max(band[0] * dt, 2 / lags)
    for _ in range(_MOST_DIFFERENCES):
        if power(transforms[:, is_slow]).sum() > power(transforms[:, ~is_slow]).sum():
            components = np.diff(components, prepend=components[:, :1])
            transforms = forward(components - components.mean(axis=1, keepdims=True), size)
    lagged = np.array(
        [
            backward(transforms[first] * transforms[second].conj(), size)[:lags]
            for first, second in zip(left, right, strict=True)
        ]
    )
    stride = size / lags
    smooth = uniform_filter1d(power(transforms), round(2 * stride) | 1) / n_times
    densities = np.maximum(smooth[:, np.rint(lines * stride).astype(int)], 0)
    return Spectra(
        lines.astype(float),
        np.ascontiguousarray(fft.fft(lagged / (n_times - np.arange(lags)))[:, lines].T),
        1 / (lags * dt),
        density=np.sum(densities[left] * densities[right], axis=0),
        averages=n_times / lags,
    )
