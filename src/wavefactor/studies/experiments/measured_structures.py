"""Four measured structures: the known modes that each method finds, its other rows, its time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from wavefactor.simulate.structure import Structure
from wavefactor.studies.data.structures import MEASURED
from wavefactor.studies.experiments.mode_matching import score_table
from wavefactor.studies.methods.mode_tables import methods
from wavefactor.studies.study import Study, grid

COLUMNS = ["dataset", "method", "band_given", "detectable", "found", "rows", "false_rows"]
COLUMNS += ["frequency_error", "cpu_seconds", "status", "reason"]


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each file and method, told the band and not. Only rows in the band are judged.

    Nothing here is random, so `seed` has no effect.
    """
    told = {name: partial(_answer, method) for name, method in methods().items()}
    study = Study(
        lambda dataset: MEASURED[dataset](folder),
        told,
        lambda structure, table: score_table(table, structure),
    )
    runs = study.run(grid(dataset=MEASURED), dict.fromkeys(told, grid(band_given=[True, False])))
    return runs.reindex(columns=COLUMNS)


def _answer(
    method: Callable[[Structure], pd.DataFrame], structure: Structure, band_given: bool
) -> pd.DataFrame:
    return method(structure if band_given else replace(structure, band=None))
