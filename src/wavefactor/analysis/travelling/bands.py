"""A record's spectra, cut into bands in which the wavenumbers change little."""

from collections.abc import Iterator

import numpy as np

from wavefactor.model.linalg import power

_LEAST_WIDTH, _MOST_BANDS = 4, 512
_FAINTEST_SHARE = 1e-5


def to_spectra(Y: np.ndarray) -> np.ndarray:
    return np.fft.fftshift(np.fft.fft(Y), axes=-1) if np.iscomplexobj(Y) else np.fft.rfft(Y)


def to_signals(spectra: np.ndarray, like: np.ndarray) -> np.ndarray:
    if np.iscomplexobj(like):
        return np.fft.ifft(np.fft.ifftshift(spectra, axes=-1))
    return np.fft.irfft(spectra, like.shape[-1])


def faint_level(spectra: np.ndarray) -> float:
    """The power under which a band is not worth a fit."""
    return _FAINTEST_SHARE * float(power(spectra).mean(axis=0).max())


def bands(spectra: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """The bins of each band worth a fit, and the spectra to learn its waves from.

    Those reach half a band further each way, which steadies the choice of waves.
    """
    count, level = spectra.shape[1], faint_level(spectra)
    width = max(_LEAST_WIDTH, count // _MOST_BANDS)
    for start in range(0, count, width):
        around = spectra[:, max(0, start - width // 2) : start + width + width // 2]
        if power(around).mean() > level:
            yield slice(start, start + width), around
