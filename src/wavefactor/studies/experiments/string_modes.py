"""The shapes of noisy strings under the default settings, with and without the certified fit."""

from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from wavefactor.fitting.factorization import factorize
from wavefactor.metrics import mode_error
from wavefactor.modal.smoothing import Smoother
from wavefactor.simulate.simulation import Simulation
from wavefactor.simulate.string import simulate_string
from wavefactor.studies.study import Row, Study, grid

_STRING = ["damping", "noise_variance", "n_modes"]
COLUMNS = [*_STRING, "method", "fewest_found", "most_found", "worst_error", "cpu_seconds"]
_SEEDS = 3


def score(folder: Path, seed: int) -> pd.DataFrame:
    """Strings of 400 × 2000, over three seeds. Nothing is read from `folder`."""
    seeds = range(seed, seed + _SEEDS)
    data = grid(
        damping=("time", "space"), noise_variance=[10], n_modes=(1, 5, 10, 15, 20), seed=seeds
    )
    data += grid(damping=("none", "space"), noise_variance=[1000], n_modes=[10], seed=seeds)
    load = partial(simulate_string, n_positions=400, n_times=2000)
    runs = Study(
        load,
        {
            "wavefactor": _shapes,
            "certified fit alone": _certified_shapes,
            "raw shapes": _raw_shapes,
        },
        _metrics,
    ).run(data)
    return runs.groupby([*_STRING, "method"], sort=False, as_index=False).agg(
        fewest_found=("found", "min"),
        most_found=("found", "max"),
        worst_error=("error", "max"),
        cpu_seconds=("cpu_seconds", "median"),
    )


def _shapes(string: Simulation) -> np.ndarray:
    return factorize(string.values, positions=string.positions, dt=string.dt).mode_shapes


def _certified_shapes(string: Simulation) -> np.ndarray:
    """Never as the waves of one wavenumber."""
    smooth = Smoother.smooth
    with patch.object(
        Smoother, "smooth", lambda self, raw, noise, _: smooth(self, raw, noise, None)
    ):
        return _shapes(string)


def _raw_shapes(string: Simulation) -> np.ndarray:
    with patch.object(Smoother, "smooth", lambda self, raw, *_: (raw, False)):
        return _shapes(string)


def _metrics(string: Simulation, shapes: np.ndarray) -> Row:
    assert string.shapes is not None
    return {"found": shapes.shape[1], "error": mode_error(shapes, string.shapes).error}
