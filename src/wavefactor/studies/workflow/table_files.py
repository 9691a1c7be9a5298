"""Write and read the tables as CSV, with a user's names kept as text."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import pandas as pd

from wavefactor.core.atomic import atomic_path
from wavefactor.report.spreadsheet import as_text_cell

# The one column whose cells the user names.
NAMED = "scenario"


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    if NAMED in table:
        table = table.assign(**{NAMED: table[NAMED].map(as_text_cell)})
    with atomic_path(path) as temporary:
        table.to_csv(temporary, index=False, float_format="%.8g", lineterminator="\n")


def read_tables(paths: Iterable[str | Path]) -> dict[str, pd.DataFrame]:
    """Read tables, each under its file's stem. A scenario named NA or 1e3 keeps its name."""
    read = partial(pd.read_csv, converters={NAMED: _as_named}, keep_default_na=False, na_values="")
    return {Path(path).stem: read(path) for path in paths}


def _as_named(cell: str) -> str:
    return cell[1:] if as_text_cell(cell[1:]) == cell else cell
