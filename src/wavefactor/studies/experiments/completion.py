"""Score `complete` and its peers on traces hidden from measured records."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from wavefactor.analysis.completion.completion import complete
from wavefactor.studies.data import gathers
from wavefactor.studies.methods.fk_pocs import fk_pocs
from wavefactor.studies.methods.interpolation import interpolate
from wavefactor.studies.methods.rank_reduction import rank_reduction
from wavefactor.studies.methods.sparse_fk import sparse_fk
from wavefactor.studies.study import Row, Study, grid

COLUMNS = ["dataset", "method", "error", "cpu_seconds", "status", "reason"]
_DRAWS = 5
#: Each record, and how many of its traces are hidden.
_RECORDS = {
    "radar": (gathers.radar, 82),
    "soil": (gathers.soil, 7),
    "ultrasound": (gathers.ultrasound, 55),
}
_METHODS: dict[str, tuple[Callable[..., np.ndarray], list[Row]]] = {
    "wavefactor": (complete, [{}]),
    "linear": (interpolate, [{"degree": 1}]),
    "cubic": (interpolate, [{"degree": 3}]),
    "fk_pocs": (fk_pocs, grid(last_threshold=(0.1, 0.03, 0.01, 0.001))),
    "pylops_sparse_fk": (sparse_fk, grid(threshold=(0.01, 0.003, 0.001))),
    "pydrr": (rank_reduction, grid(rank=(2, 4, 8, 16))),
}


def score(folder: Path, seed: int) -> pd.DataFrame:
    """The mean relative error on hidden traces. A peer's setting is its best on the first draw."""
    tables = []
    for name, (load, count) in _RECORDS.items():
        Y, generator = load(folder), np.random.default_rng(seed)
        draws = [gathers.hide(Y, count, generator) for _ in range(_DRAWS)]
        for method, (fill, settings) in _METHODS.items():
            study = Study(partial(_draw, draws), {method: fill}, partial(hidden_error, Y))
            trials = study.run(grid(draw=[0]), {method: settings}).reindex(columns=COLUMNS)
            best = int(trials["error"].fillna(np.inf).argmin())
            others = study.run(grid(draw=range(1, _DRAWS)), {method: [settings[best]]})
            tables.append(pd.concat([trials.iloc[[best]], others]).assign(dataset=name))
    groups = pd.concat(tables).groupby(["dataset", "method", "status", "reason"], sort=False)
    return groups[["error", "cpu_seconds"]].mean().reset_index()[COLUMNS]


def _draw(draws: list[np.ndarray], draw: int) -> np.ndarray:
    return draws[draw]


def hidden_error(truth: np.ndarray, gappy: np.ndarray, filled: np.ndarray) -> Row:
    hidden = np.isnan(gappy)
    return {"error": np.linalg.norm((filled - truth)[hidden]) / np.linalg.norm(truth[hidden])}
