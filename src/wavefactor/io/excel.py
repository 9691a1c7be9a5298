"""Excel workbooks, .xlsx."""

import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import openpyxl

from wavefactor.io.cells import parse_number
from wavefactor.io.grid import Row, parse_grid, spread
from wavefactor.io.recording import ReadError, Recording
from wavefactor.io.selection import choose
from wavefactor.io.table import interpret


def load(path: Path, name: str | None) -> Recording:
    """Read the sheet called `name`, or the only one that holds a table of numbers."""
    sheets = dict(_sheets(path, name, data_only=True))
    tables = {title: rows for title, rows in sheets.items() if _holds_numbers(rows)}
    title, rows = choose("sheet", sheets if name else tables or sheets, name)
    if any(not cell for row in rows for cell in row.cells):
        _refuse_uncalculated(rows, dict(_sheets(path, title, data_only=False))[title])
    sample = spread([row.cells for row in rows if any(row.cells)])
    recording = interpret(parse_grid(rows, list(sample), "."))
    recording.notes.insert(0, f"The sheet {title!r} was read.")
    return recording


def _sheets(path: Path, name: str | None, data_only: bool) -> Iterator[tuple[str, list[Row]]]:
    """Every sheet's title, with its rows if it is the one wanted or none is."""
    # An open file lets openpyxl accept any extension. Its warnings concern styles only.
    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        with closing(openpyxl.load_workbook(stream, read_only=True, data_only=data_only)) as book:
            for sheet in book.worksheets:
                wanted = sheet.title == name or (name is None and sheet.sheet_state == "visible")
                yield sheet.title, _rows(sheet) if wanted else []


def _rows(sheet: Any) -> list[Row]:
    # The stored extent is often wrong, and can span the whole sheet.
    sheet.reset_dimensions()
    table = [list(map(_as_text, row)) for row in sheet.iter_rows(values_only=True)]
    width = max(map(len, table), default=0)
    return [
        Row(number, cells + [""] * (width - len(cells)) if cells else [], "\t".join(cells))
        for number, cells in enumerate(table, start=1)
    ]


def _as_text(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    # A fourth decimal stops 1.234 from being taken for a thousand.
    return text + "0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text


def _holds_numbers(rows: list[Row]) -> bool:
    """Whether a sheet has several numbers in a row, or a long column, unlike one of notes."""
    counts = [sum(bool(c) and parse_number(c) is not None for c in row.cells) for row in rows[:200]]
    return sum(count > 1 for count in counts) > 1 or sum(counts) > 30


def _refuse_uncalculated(rows: list[Row], formulas: list[Row]) -> None:
    """A program that writes formulas stores no results, which would pass for missing values."""
    pairs = [
        (row.number, cell)
        for row, written in zip(rows, formulas, strict=True)
        for cell, source in zip(row.cells, written.cells, strict=False)
        if source.startswith("=")
    ]
    if pairs and not any(cell for _, cell in pairs):
        raise ReadError(
            f"row {pairs[0][0]} has a formula that was never calculated; "
            "open the workbook in a spreadsheet and save it"
        )
