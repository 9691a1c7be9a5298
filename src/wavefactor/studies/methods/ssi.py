"""Covariance-driven stochastic subspace identification, by pyOMA2."""

import io
import logging
from contextlib import redirect_stderr
from typing import Any

import numpy as np
import pandas as pd
from pyoma2.algorithms import SSI
from pyoma2.setup import SingleSetup

from wavefactor.simulate.structure import Structure
from wavefactor.studies.methods.modal_signals import principal_signals
from wavefactor.studies.methods.stabilization import MOST_DAMPING, pole_table, stable_poles

_COMPONENTS, _HANKEL_ROWS, _HIGHEST_ORDER = 12, 400, 100
# Principal components have no physical phase, so the tests of a shape's phase are off.
_HARD_CRITERIA = {"xi_max": MOST_DAMPING, "mpc_lim": None, "mpd_lim": None, "CoV_max": None}


def mode_table(structure: Structure) -> pd.DataFrame:
    signals, dt = principal_signals(structure, _COMPONENTS)
    method = SSI(
        name="ssi",
        method="cov",
        br=_HANKEL_ROWS // len(signals),
        ordmax=_HIGHEST_ORDER,
        step=2,
        hc=_HARD_CRITERIA,
    )
    logging.getLogger("pyoma2").setLevel(logging.WARNING)
    setup = SingleSetup(signals.T, fs=1 / dt)
    setup.add_algorithms(method)
    # Its progress bars have no switch.
    with redirect_stderr(io.StringIO()):
        setup.run_all()
    result: Any = method.result
    poles = result.Lambds.T
    upper = poles.real + 1j * np.abs(poles.imag)
    return pole_table(stable_poles(upper, of_decay=0.2, of_frequency=0.0005, of_orders=0.3))
