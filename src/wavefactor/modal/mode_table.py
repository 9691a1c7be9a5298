"""Each mode's figures in physical units, and bootstrap intervals on them."""

import numpy as np
import pandas as pd

from wavefactor.core.linalg import column_inner
from wavefactor.core.memory import require_memory
from wavefactor.estimation.components import Noise
from wavefactor.modal.modes import Modes
from wavefactor.modal.oscillation import Excitation, find_oscillation
from wavefactor.modal.wavenumber import wavenumber_error, wavenumber_of
from wavefactor.model.layout import Layout

_BYTES_PER_RESAMPLE = 100


class ModeTable:
    def __init__(self, modes: Modes, layout: Layout, dt: float, coverage: np.ndarray) -> None:
        self._coverage = coverage
        self._shapes, self._layout, self._dt = modes.shapes, layout, dt
        # Squares of values in the data's own units might overflow.
        self._scale = np.abs(modes.signals).max(initial=0) or 1.0
        signals = modes.signals / self._scale
        excitation = Excitation.of(signals)
        self._oscillations = [find_oscillation(signal, excitation) for signal in signals.T]
        self._poles = np.array([each.pole for each in self._oscillations], complex)
        self._wavenumbers = np.array([self._wavenumber(shape) for shape in modes.shapes.T])
        self._amplitudes = np.sqrt(column_inner(signals, signals))

    def estimates(self) -> pd.DataFrame:
        return pd.DataFrame(self._figures(self._poles, self._wavenumbers, self._amplitudes))

    def intervals(self, noise: Noise, level: float, n_resamples: int, seed: int) -> pd.DataFrame:
        """Each resample moves the estimates by the linearised fit, so nothing is solved again."""
        needed = _BYTES_PER_RESAMPLE * n_resamples * len(self._poles)
        require_memory(needed, f"drawing {n_resamples:,} resamples", "lower n_resamples")
        rng = np.random.default_rng(seed)
        # A signal meets only the noise in its own band.
        noise_level = noise.level / np.sqrt(noise.bandwidth)
        poles, wavenumbers, amplitudes = (
            np.tile(values, (n_resamples, 1))
            for values in (self._poles, self._wavenumbers, self._amplitudes)
        )
        # The noise in a mode's signal grows as its shape nears the others.
        observed = np.sqrt(self._coverage)[:, None] * self._shapes
        spreads = noise_level / self._scale * np.linalg.norm(np.linalg.pinv(observed), axis=1)
        for mode, (_, _, residuals, influence) in enumerate(self._oscillations):
            poles[:, mode] += [rng.choice(residuals, len(residuals)) @ influence for _ in poles]
            shape_noise = noise_level / self._scale / self._amplitudes[mode]
            wavenumbers[:, mode] += rng.standard_normal(n_resamples) * self._wavenumber_error(
                mode, shape_noise, rng
            )
            amplitudes[:, mode] += rng.normal(0, spreads[mode], n_resamples)
        table, estimates = {}, self.estimates()
        for name, values in self._figures(poles, np.abs(wavenumbers), amplitudes).items():
            low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
            # At a limit of its range, such as a wavenumber of 0, every resample is to one side.
            table[f"{name}_low"] = np.minimum(low, estimates[name])
            table[f"{name}_high"] = np.maximum(high, estimates[name])
        return pd.DataFrame(table)

    def _wavenumber(self, shape: np.ndarray) -> float:
        return wavenumber_of(shape, self._layout, self._coverage, 0.0)

    def _wavenumber_error(self, mode: int, level: float, rng: np.random.Generator) -> float:
        return wavenumber_error(self._shapes[:, mode], self._layout, self._coverage, level)

    def _figures(
        self, poles: np.ndarray, wavenumbers: np.ndarray, amplitudes: np.ndarray
    ) -> dict[str, np.ndarray]:
        """Modes run along the last axis."""
        angles = np.abs((poles.imag + np.pi) % (2 * np.pi) - np.pi)
        with np.errstate(divide="ignore", invalid="ignore"):
            return {
                "frequency_hz": angles / (2 * np.pi * self._dt),
                "wavenumber_rad_m": wavenumbers,
                "damping_ratio": -poles.real / np.where(poles, np.hypot(poles.real, angles), 1),
                "energy": amplitudes**2 / (amplitudes**2).sum(axis=-1, keepdims=True),
                "phase_speed_m_s": angles / (self._dt * np.where(wavenumbers, wavenumbers, np.nan)),
            }
