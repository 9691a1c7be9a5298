"""Half spectra: under random forcing, correlations at lags of zero or more are free decays.

James, Carne and Lauffer, "The natural excitation technique", Sandia report SAND92-1666, 1993.
"""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d
from scipy.signal import fftconvolve

from wavefactor.core.linalg import power
from wavefactor.modal.poles import Poles
from wavefactor.modal.spectra import Band, Spectra, within

_AVERAGES = 8
_MOST_LAGS = 2**16
_MOST_PAIRS = 96
_TONE_LINES = 32
_FEWEST_LINES = 12


class Correlations:
    """Of each of a record's components with its neighbours in strength, and with itself."""

    @classmethod
    def of(cls, components: np.ndarray, dt: float, band: Band) -> "Correlations | None":
        """None if the record is too short to average over."""
        lags = min(components.shape[1] // _AVERAGES, _MOST_LAGS)
        lines = np.arange(1 - lags // 2 if np.iscomplexobj(components) else 0, lags // 2)
        lines = lines[within(lines, (band[0] * lags * dt, band[1] * lags * dt))]
        centred = components - components.mean(axis=1, keepdims=True)
        return cls(centred, dt, lags, lines) if len(lines) >= _FEWEST_LINES else None

    def __init__(self, components: np.ndarray, dt: float, lags: int, lines: np.ndarray) -> None:
        count, n_times = components.shape
        self._components, self._is_real = components, not np.iscomplexobj(components)
        self._lags, self._lines = lags, lines
        self._size = fft.next_fast_len(n_times + self._lags, real=True)
        forward, backward = (fft.rfft, fft.irfft) if self._is_real else (fft.fft, fft.ifft)
        gaps = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
        reach = count if count**2 <= _MOST_PAIRS else (_MOST_PAIRS // count - 1) // 2
        self._left, self._right = np.nonzero(gaps <= reach)
        self._transforms = forward(components, self._size)
        lagged = np.array(
            [
                backward(self._transforms[left] * self._transforms[right].conj(), self._size)[
                    : self._lags
                ]
                for left, right in zip(self._left, self._right, strict=True)
            ]
        )
        stride = self._size / self._lags
        smooth = uniform_filter1d(power(self._transforms), round(2 * stride) | 1) / n_times
        self._densities = np.maximum(smooth[:, np.rint(lines * stride).astype(int)], 0)
        self.spectra = Spectra(
            lines.astype(float),
            np.ascontiguousarray(fft.fft(lagged / n_times)[:, lines].T),
            1 / (self._lags * dt),
            density=np.sum(self._densities[self._left] * self._densities[self._right], axis=0),
            averages=n_times / self._lags,
        )

    def _own(self, amplitudes: np.ndarray) -> np.ndarray:
        """Modes by components: how much of each mode a component holds."""
        return np.abs(amplitudes[:, self._left == self._right])

    def _on_lags(self, functionals: np.ndarray) -> np.ndarray:
        """Linear functionals of the lines, as functionals of the sums of lagged products."""
        dense = np.zeros((functionals.shape[1], self._lags), complex)
        dense[:, self._lines] = functionals.T
        return fft.fft(dense) / self._components.shape[1]

    def filters(self, duals: np.ndarray, amplitudes: np.ndarray) -> np.ndarray:
        """Times by modes. A channel times this is its amplitude in each mode.

        That is its correlation with the component that holds most of the mode, fitted by the poles.
        """
        references = self._components[np.argmax(self._own(amplitudes), axis=1)].conj()
        return fftconvolve(references, self._on_lags(duals), axes=1)[:, : references.shape[1]].T

    def errors(self, found: Poles) -> np.ndarray:
        """The standard errors of the poles' real and imaginary parts, as complex numbers.

        To first order a pole is a sum over the periodogram's independent lines, each of which has a
        variance of half its mean square.
        """
        fit, products = found.fit, self._transforms
        slopes = fit.slopes[0] - fit.atoms[0] @ (
            fit.inverse_gram[0] @ (fit.atoms[0].conj().T @ fit.slopes[0])
        )
        on_lags = self._on_lags(found.family.on_lines(slopes.conj()))
        influence = fft.ifft(on_lags, self._size)[:, : products.shape[1]]
        for start in range(0, products.shape[1], 4096):
            part = products[:, start : start + 4096]
            periodogram = part[self._left] * part[self._right].conj()
            influence[:, start : start + 4096] *= fit.amplitudes[0].conj() @ periodogram
        shifts = fit.covariance @ influence
        share = 0.5 * self._size / self._components.shape[1]
        parts = (np.sqrt(share * np.sum(part**2, axis=1)) for part in (shifts.real, shifts.imag))
        return next(parts) + 1j * next(parts)

    def is_tone(self, pole: complex, amplitudes: np.ndarray) -> bool:
        """Whether one steady sinusoid leaves no peak at the pole, in the record's own spectrum."""
        signal = self._components[np.argmax(self._own(amplitudes[None]))]
        width = len(signal) // _TONE_LINES
        times = np.arange(width * _TONE_LINES)
        shifted = signal[: len(times)] * np.exp(-2j * np.pi * pole.imag / self._lags * times)
        slow = shifted.reshape(-1, width).mean(axis=1)
        waves = np.exp(
            2j * np.pi * np.outer(np.linspace(-1, 1, 81), np.arange(len(slow))) / len(slow)
        )
        matches = waves.conj() @ slow / len(slow)
        best = np.argmax(np.abs(matches))
        left = power(fft.fft(slow - matches[best] * waves[best], norm="forward"))
        near = left[np.arange(-3, 4)]
        return bool(
            near.sum() < 0.03 * power(matches[best])
            or near.mean() < 4 * np.median(left) < 0.1 * power(matches[best])
        )

    def is_peak(self, pole: complex, amplitudes: np.ndarray) -> bool:
        """Whether the power falls on both sides of a pole, as it does not at a filter's edge."""
        density = self._own(amplitudes[None])[0] ** 2 @ self._densities
        width = max(-pole.real, 1.0)
        distance = (self._lines - pole.imag) / width
        if not (top := density[np.abs(distance) <= 1]).size:
            return False
        margin = np.exp(3 / np.sqrt(len(top) * self.spectra.averages))
        for side in (distance, -distance):
            flanks = (density[(side > near) & (side <= 2 * near)] for near in (1.5, 3, 6))
            if not any(len(flank) and top.mean() > margin * flank.mean() for flank in flanks):
                return False
        return True
