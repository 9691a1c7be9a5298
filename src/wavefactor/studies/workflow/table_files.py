"""Write and read the tables as CSV, with a user's names kept as text."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from wavefactor.core.atomic import atomic_path
from wavefactor.report.spreadsheet import as_text_cell

# The columns whose cells the user names.
NAMED = ("scenario", "method")


def write_table(table: pd.DataFrame, path: str | Path) -> None:
    text = table.select_dtypes(exclude="number")
    table = table.assign(**{name: column.map(as_text_cell) for name, column in text.items()})
    with atomic_path(path) as temporary:
        table.to_csv(temporary, index=False, float_format="%.8g", lineterminator="\n")


def read_table(path: str | Path) -> pd.DataFrame:
    """A scenario named NA or 1e3 keeps its name."""
    converters = dict.fromkeys(NAMED, _as_named)
    return pd.read_csv(path, converters=converters, keep_default_na=False, na_values="")


def read_tables(paths: Iterable[str | Path]) -> dict[str, pd.DataFrame]:
    """Each under its file's stem."""
    return {Path(path).stem: read_table(path) for path in paths}


def _as_named(cell: str) -> str:
    return cell[1:] if as_text_cell(cell[1:]) == cell else cell
