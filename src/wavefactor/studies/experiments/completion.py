"""Score `complete` and its peers on traces hidden from measured records."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from wavefactor.analysis.completion.completion import complete
from wavefactor.studies.data import gathers
from wavefactor.studies.methods.fk_pocs import fk_pocs
from wavefactor.studies.methods.interpolation import interpolate
from wavefactor.studies.methods.sparse_fk import sparse_fk

COLUMNS = ["dataset", "method", "error", "cpu_seconds"]
_DRAWS = 5
Filler = Callable[[np.ndarray], np.ndarray]
_SETTINGS: dict[str, list[Filler]] = {
    "wavefactor": [complete],
    "linear": [partial(interpolate, degree=1)],
    "cubic": [partial(interpolate, degree=3)],
    "fk_pocs": [partial(fk_pocs, last_threshold=share) for share in (0.1, 0.03, 0.01, 0.001)],
    "pylops_sparse_fk": [partial(sparse_fk, threshold=share) for share in (0.01, 0.003, 0.001)],
}


def score(folder: Path, seed: int) -> pd.DataFrame:
    """The mean relative error on hidden traces. A peer's setting is its best on the first draw."""
    rows = []
    for name, Y, count in (("radar", gathers.radar(folder), 82), ("soil", gathers.soil(folder), 7)):
        generator = np.random.default_rng(seed)
        first, *others = (gathers.hide(Y, count, generator) for _ in range(_DRAWS))
        for method, settings in _SETTINGS.items():
            trials = [_run(fill, first, Y) for fill in settings]
            best = trials.index(min(trials))
            runs = [trials[best], *(_run(settings[best], gappy, Y) for gappy in others)]
            rows.append((name, method, *np.mean(runs, axis=0)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _run(fill: Filler, gappy: np.ndarray, truth: np.ndarray) -> tuple[float, float]:
    hidden, start = np.isnan(gappy), time.process_time()
    error = np.linalg.norm((fill(gappy) - truth)[hidden]) / np.linalg.norm(truth[hidden])
    return float(error), time.process_time() - start
