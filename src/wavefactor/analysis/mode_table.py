"""Each mode's figures in physical units."""

import numpy as np
import pandas as pd

from wavefactor.analysis.modes import Modes
from wavefactor.analysis.oscillation import Oscillation
from wavefactor.analysis.wavenumber import shape_wavenumber
from wavefactor.layout import Layout
from wavefactor.model.linalg import column_inner


def mode_table(modes: Modes, layout: Layout, dt: float) -> pd.DataFrame:
    signals = modes.signals / np.abs(modes.signals).max(initial=0)
    oscillations = [Oscillation.of(signal) for signal in signals.T]
    frequency = np.array([each.cycles_per_sample for each in oscillations]) / dt
    wavenumber = np.array([shape_wavenumber(shape, layout) for shape in modes.shapes.T])
    energy = column_inner(signals, signals)
    with np.errstate(divide="ignore", invalid="ignore"):
        speed = 2 * np.pi * frequency / wavenumber
    return pd.DataFrame(
        {
            "frequency_hz": frequency,
            "wavenumber_rad_m": wavenumber,
            "damping_ratio": np.array([each.damping_ratio for each in oscillations]),
            "energy": energy / energy.sum(),
            "phase_speed_m_s": speed,
        }
    )
