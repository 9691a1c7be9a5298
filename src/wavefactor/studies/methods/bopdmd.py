"""Optimized dynamic mode decomposition of delayed free decays, by PyDMD's BOPDMD."""

import warnings

import numpy as np
import pandas as pd
from pydmd import BOPDMD, DMD
from pydmd.utils import compute_rank, pseudo_hankel_matrix

from wavefactor.baselines.subspace import truncated_svd
from wavefactor.simulate.structure import Structure
from wavefactor.studies.methods.modal_signals import free_decays, principal_signals
from wavefactor.studies.methods.stabilization import is_vibration, pole_table

_COMPONENTS, _EMBEDDED_ROWS, _SNAPSHOTS, _HIGHEST_RANK = 12, 480, 600, 60
# The start, from exact DMD, is close already.
_SEARCH = {"maxiter": 4, "eps_stall": 1e-3}
# Of the strongest amplitude. The error of a correlation is not white, so the rank comes out high.
_WEAKEST_IN_CORRELATIONS = 0.02


def mode_table(structure: Structure) -> pd.DataFrame:
    """The rank is PyDMD's own choice, Gavish and Donoho's optimal threshold."""
    signals, dt = principal_signals(structure, _COMPONENTS)
    decays = free_decays(signals, structure.forcing, references=1)
    delays = _EMBEDDED_ROWS // len(decays)
    embedded = pseudo_hankel_matrix(decays[:, : _SNAPSHOTS + delays], delays)
    with warnings.catch_warnings(action="ignore"):
        _, strengths, states = truncated_svd(embedded, min(compute_rank(embedded), _HIGHEST_RANK))
        states *= strengths[:, None]
        # BOPDMD's own start, by the trapezoidal rule, is far off at high frequencies.
        start = np.log(DMD(svd_rank=-1).fit(states).eigs + 0j)
        model = BOPDMD(
            svd_rank=len(states),
            init_alpha=start,
            eig_constraints={"stable"},
            varpro_opts_dict=dict(_SEARCH),
        ).fit(states, np.arange(states.shape[1]))
    amplitudes = np.linalg.norm(model.dynamics, axis=1)
    weakest = 0 if decays is signals else _WEAKEST_IN_CORRELATIONS * amplitudes.max()
    kept = is_vibration(model.eigs) & (amplitudes >= weakest)
    return pole_table(model.eigs[kept][np.argsort(-amplitudes[kept])] / dt)
