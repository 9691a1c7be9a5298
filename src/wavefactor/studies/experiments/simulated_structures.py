"""A hundred simulated modal tests: the modes that each method finds, and its false rows."""

from pathlib import Path

import pandas as pd

from wavefactor.simulate.structure import Structure, simulate_structure
from wavefactor.studies.experiments.mode_matching import score_table
from wavefactor.studies.methods.mode_tables import methods
from wavefactor.studies.study import Row, Study, grid

_COUNTS = ["detectable", "found", "rows", "false_rows"]
_MEDIANS = ["frequency_error", "damping_error", "cpu_seconds"]
COLUMNS = ["group", "method", "structures", *_COUNTS, "found_share", "false_share", *_MEDIANS]
COLUMNS += ["status", "reason"]
STRUCTURES = 100


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each method: over all the structures, for each forcing and for each fault.

    Nothing is read from `folder`. Runs that failed or were skipped have rows of their own.
    """
    study = Study(simulate_structure, methods(), metrics)
    return summarize(study.run(grid(seed=range(seed, seed + STRUCTURES))))


def metrics(structure: Structure, table: pd.DataFrame) -> Row:
    return {"forcing": structure.forcing, "fault": structure.fault, **score_table(table, structure)}


def summarize(runs: pd.DataFrame) -> pd.DataFrame:
    """Counts are summed over the structures; errors and times are their medians."""
    runs = runs.reindex(columns=runs.columns.union([*_COUNTS, *_MEDIANS]))
    groups = [
        "all",
        *(f"{trait}: " + runs[trait] for trait in ("forcing", "fault") if trait in runs),
    ]
    grouped = pd.concat(runs.assign(group=group) for group in groups).groupby(
        ["group", "method", "status", "reason"]
    )
    table = grouped[_COUNTS].sum().join(grouped[_MEDIANS].median())
    return table.assign(
        structures=grouped.size(),
        found_share=table["found"] / table["detectable"],
        false_share=table["false_rows"] / table["rows"],
    ).reset_index()[COLUMNS]
