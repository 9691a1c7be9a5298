"""The frequency and damping of one time signal, by fitting a damped sinusoid near its peak."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.optimize import least_squares

from wavefactor.model.linalg import power

_FEWEST_SAMPLES = 5
_FEWEST_BINS = 24
_HALF_WIDTHS = 8


@dataclass(frozen=True)
class Oscillation:
    """exp(pole·t), with t in samples, and the band of the spectrum that it was fitted to."""

    pole: complex
    length: int
    is_real: bool
    angles: np.ndarray
    band: np.ndarray

    @classmethod
    def of(cls, signal: np.ndarray) -> "Oscillation":
        length, is_real = len(signal), not np.iscomplexobj(signal)
        spectrum = fft.rfft(signal) if is_real else fft.fft(signal)
        angles = 2 * np.pi * (fft.rfftfreq(length) if is_real else fft.fftfreq(length))
        if length < _FEWEST_SAMPLES:
            return cls(complex(np.nan, np.nan), length, is_real, angles, spectrum)
        heights, step = power(spectrum), 2 * np.pi / length
        peak = np.argmax(heights)
        half_width = 0.5 * step * np.count_nonzero(heights >= 0.5 * heights[peak])
        near = np.abs(angles - angles[peak]) <= max(_FEWEST_BINS * step, _HALF_WIDTHS * half_width)
        start = complex(-0.5 * half_width, angles[peak] + 0.1 * step)
        return cls(start, length, is_real, angles[near], spectrum[near]).refitted(spectrum[near])

    def refitted(self, band: np.ndarray) -> "Oscillation":
        """The best pole for other values in the same band, starting from this one."""
        moved = replace(self, band=band)
        if np.isnan(self.pole):
            return moved
        found = least_squares(
            lambda pole: moved._misfit(complex(*pole) / self.length).view(float),
            self.length * np.array([self.pole.real, self.pole.imag]),
            method="lm",
        )
        return replace(moved, pole=complex(*found.x) / self.length)

    @property
    def residual(self) -> np.ndarray:
        return self._misfit(self.pole)

    def _misfit(self, pole: complex) -> np.ndarray:
        band = self.band / np.abs(self.band).max()
        basis = _transform(pole, self.angles, self.length)[:, None]
        if self.is_real:
            mirror = _transform(pole.conjugate(), self.angles, self.length)[:, None]
            basis = np.hstack([basis + mirror, 1j * (basis - mirror)])
        else:
            basis = np.hstack([basis, 1j * basis])
        flat = np.ascontiguousarray(basis.T).view(float).T
        return band - basis @ np.linalg.lstsq(flat, band.view(float))[0]

    @property
    def cycles_per_sample(self) -> float:
        return abs((self.pole.imag + np.pi) % (2 * np.pi) - np.pi) / (2 * np.pi)

    @property
    def damping_ratio(self) -> float:
        return -self.pole.real / abs(self.pole) if self.pole else 0.0


def _transform(pole: complex, angles: np.ndarray, length: int) -> np.ndarray:
    """The discrete Fourier transform of exp(pole·t)."""
    exponent = complex(np.clip(pole.real, -30, 100 / length), pole.imag) - 1j * angles
    exponent[exponent == 0] = 1e-300
    return np.expm1(length * exponent) / np.expm1(exponent)
