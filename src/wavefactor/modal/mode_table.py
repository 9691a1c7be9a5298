"""Each mode's figures in physical units, and intervals on them."""

import numpy as np
import pandas as pd

from wavefactor.core.memory import require_memory
from wavefactor.modal.modes import Modes
from wavefactor.modal.wavenumber import wavenumber_error
from wavefactor.model.layout import Layout

_BYTES_PER_RESAMPLE = 100


def mode_table(modes: Modes) -> pd.DataFrame:
    figures = _figures(modes.rows.poles, modes.rows.wavenumbers, modes.rows.strengths)
    return pd.DataFrame(figures).assign(kind=modes.rows.kinds.astype(str))


def intervals(
    modes: Modes, layout: Layout, coverage: np.ndarray, level: float, n_resamples: int, seed: int
) -> pd.DataFrame:
    """A parametric bootstrap: each resample moves the estimates by their standard errors."""
    rows = modes.rows
    needed = _BYTES_PER_RESAMPLE * n_resamples * max(len(rows.poles), 1)
    require_memory(needed, f"drawing {n_resamples:,} resamples", "lower n_resamples")
    wavenumber_errors = [
        wavenumber_error(shape, layout, coverage, noise)
        for shape, noise in zip(modes.shapes.T, rows.shape_noises, strict=True)
    ]
    draws = np.random.default_rng(seed).standard_normal((4, n_resamples, len(rows.poles)))
    resampled = _figures(
        rows.poles + rows.pole_errors.real * draws[0] + 1j * rows.pole_errors.imag * draws[1],
        np.abs(modes.rows.wavenumbers + draws[2] * wavenumber_errors),
        rows.strengths * (1 + draws[3] * rows.shape_noises),
    )
    table, estimates = {}, mode_table(modes)
    for name, values in resampled.items():
        low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], axis=0)
        # At a limit of its range, such as a wavenumber of 0, every resample is to one side.
        table[f"{name}_low"] = np.minimum(low, estimates[name])
        table[f"{name}_high"] = np.maximum(high, estimates[name])
    return pd.DataFrame(table)


def _figures(
    poles: np.ndarray, wavenumbers: np.ndarray, strengths: np.ndarray
) -> dict[str, np.ndarray]:
    """Modes run along the last axis."""
    hertz, energies = np.abs(poles.imag), (strengths / (strengths.max(initial=0) or 1)) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "frequency_hz": hertz,
            "wavenumber_rad_m": wavenumbers,
            "damping_ratio": (0 - poles.real) / np.where(poles, np.abs(poles), 1),
            "energy": energies / energies.sum(axis=-1, keepdims=True),
            "phase_speed_m_s": 2 * np.pi * hertz / np.where(wavenumbers, wavenumbers, np.nan),
        }
