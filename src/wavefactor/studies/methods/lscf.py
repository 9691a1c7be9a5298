"""The least-squares complex frequency-domain method, by sdypy-EMA."""

import numpy as np
import pandas as pd
from scipy import fft
from sdypy import EMA

from wavefactor.simulate.structure import Structure
from wavefactor.studies.methods.modal_signals import free_decays, principal_signals
from wavefactor.studies.methods.stabilization import pole_table, stable_poles

_COMPONENTS, _REFERENCES, _HIGHEST_ORDER = 20, 3, 60
# The exponential window's decay over the record, which is taken off the poles afterwards.
_WINDOW_NEPERS = 8
_LOWEST_LINE = 3


def mode_table(structure: Structure) -> pd.DataFrame:
    signals, dt = principal_signals(structure, _COMPONENTS)
    decays = free_decays(signals, structure.forcing, _REFERENCES)
    times = dt * np.arange(decays.shape[1] // 2 * 2)
    rate, lines = _WINDOW_NEPERS / times[-1], fft.rfftfreq(len(times), dt)
    model = EMA.Model(
        fft.rfft(decays[:, : len(times)] * np.exp(-rate * times)),
        lines,
        dt=dt,
        lower=lines[_LOWEST_LINE],
        upper=lines[-1],
        pol_order_high=_HIGHEST_ORDER,
    )
    model.get_poles(show_progress=False)
    poles = stable_poles(model.all_poles, of_decay=0.5, of_frequency=0.003, of_orders=0.2)
    return pole_table(poles + rate)
