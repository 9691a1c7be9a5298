"""Excel workbooks, .xlsx."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.styles.numbers import is_date_format

from wavefactor.io.limits import require_room
from wavefactor.io.recording import ReadError, Recording
from wavefactor.io.selection import choose
from wavefactor.io.tables.cells import parse_number
from wavefactor.io.tables.grid import Row, parse_grid, spread
from wavefactor.io.tables.table import interpret

_MOST_ROWS, _ROWS_PER_CHECK = 2**20, 256
_CELL_BYTES = 24  # A reference in a row of text, and a number in a row and in the table.
_is_date_format = cache(is_date_format)


def load(path: Path, name: str | None) -> Recording:
    """Read the sheet called `name`, or the only one that holds a table of numbers."""
    with zipfile.ZipFile(path) as archive:
        # The cells as text take about twice the room of the markup that they unpack from.
        require_room(2 * sum(member.file_size for member in archive.infolist()))
    sheets = dict(_sheets(path, name, data_only=True))
    tables = {title: rows for title, rows in sheets.items() if _holds_numbers(rows)}
    title, rows = choose("sheet", sheets if name else tables or sheets, name)
    if any(not cell for row in rows for cell in row.cells):
        _refuse_uncalculated(rows, dict(_sheets(path, title, data_only=False))[title])
    sample = list(spread([row.cells for row in rows if any(row.cells)]))
    recording = interpret(parse_grid(rows, sample, "."), None)
    recording.notes.insert(0, f"The sheet {title!r} was read.")
    return recording


def _sheets(path: Path, name: str | None, data_only: bool) -> Iterator[tuple[str, list[Row]]]:
    """Every sheet's title, with its rows if it is the one wanted or none is."""
    # An open file lets openpyxl accept any extension. Its warnings concern styles only.
    with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(stream, read_only=True, data_only=data_only)
        # openpyxl would round times to a millisecond, and has no public way to stop it.
        book._date_formats = set()
        for sheet in book.worksheets:
            is_candidate = name is None and sheet.sheet_state == "visible"
            yield sheet.title, _rows(sheet) if is_candidate or name == sheet.title.strip() else []


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # The stored extent is often wrong, and can span the whole sheet.
    table, width = [], 0
    for row in sheet.iter_rows():
        table.append(["" if cell.value is None else _as_text(cell) for cell in row])
        width = max(width, len(row))
        # A cell states its own row and column, so a few cells can span a vast table.
        if len(table) > _MOST_ROWS:
            raise ReadError(f"it is damaged: a sheet has over {_MOST_ROWS:,} rows; save it again")
        if len(table) % _ROWS_PER_CHECK == 1:
            require_room(_CELL_BYTES, (len(table), width))
    require_room(_CELL_BYTES, (len(table), width))
    padded = (cells + [""] * (width - len(cells)) if cells else [] for cells in table)
    return [Row(number, cells, "\t".join(cells)) for number, cells in enumerate(padded, start=1)]


def _as_text(cell: Any) -> str:
    value, text = cell.value, str(cell.value).strip()
    if cell.data_type == "n" and _is_date_format(cell.number_format):
        return (datetime(1899, 12, 30) + timedelta(days=value)).isoformat()
    # A fourth decimal stops 1.234 from being taken for a thousand.
    return text + "0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text


def _holds_numbers(rows: list[Row]) -> bool:
    """Whether a sheet has several numbers in a row, or a long column, unlike one of notes."""
    counts = [sum(bool(c) and parse_number(c) is not None for c in row.cells) for row in rows[:200]]
    return sum(count > 1 for count in counts) > 1 or sum(counts) > 30


def _refuse_uncalculated(rows: list[Row], formulas: list[Row]) -> None:
    """A program that writes formulas stores no results, which would pass for missing values."""
    pairs = (zip(a.cells, b.cells, strict=False) for a, b in zip(rows, formulas, strict=True))
    results = [cell for row in pairs for cell, source in row if source.startswith("=")]
    if results and not any(results):
        raise ReadError("its formulas were never calculated; open and save it in a spreadsheet")
