"""A sweep's tidy table, and a plot of each of its metrics."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from wavefactor.studies.figures.common import Drawings, save_figures
from wavefactor.studies.figures.sweep import draw_sweep
from wavefactor.studies.records import Results, rows_of
from wavefactor.studies.study import Row
from wavefactor.studies.workflow.table_files import write_table


def write_sweep(
    name: str,
    labels: list[tuple[str, Row]],
    results: Results,
    axes: list[str],
    metrics: list[str],
    paths: Sequence[str],
) -> None:
    """`paths` has the table, and then the plots, whose stems end in a dash and their metric."""
    rows = rows_of(labels, results)
    # An axis named n_modes hides the count of columns in the rows.
    rows[metrics[-1]] = [results[key]["scores"].get("n_modes", math.nan) for key, _ in labels]
    columns = ["method", "seed", *axes, "gamma", "lam", *metrics, "polar", "gap"]
    table = rows.reindex(columns=[*dict.fromkeys(columns), "status", "reason"])
    write_table(table, paths[0])
    stems = {Path(path).stem for path in paths[1:]}
    drawings: Drawings = {
        stem: partial(draw_sweep, table, axes, stem.rpartition("-")[2], name) for stem in stems
    }
    save_figures(drawings, paths[1:])
