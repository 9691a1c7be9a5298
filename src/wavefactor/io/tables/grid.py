"""Find the block of numbers among the rows of a text file or a worksheet."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from wavefactor.io.axes.spacing import is_ordered
from wavefactor.io.recording import ReadError
from wavefactor.io.tables.cells import (
    doubtful_mark,
    find_decimal_mark,
    is_missing,
    parse_clock,
    parse_number,
)

COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/?[AV]\b)|%|//|!)+ *")
_Content = Literal["number", "clock", "text", "empty"]
_Item = TypeVar("_Item")
_SAMPLED_ROWS, _SAMPLED_COLUMNS = 40, 200
_SUMMARY = re.compile(r"(grand )?totals?:?|sum|mean|average", re.IGNORECASE)


class Row(NamedTuple):
    """A row's number from 1, its cells, and its text as written."""

    number: int
    cells: list[str]
    text: str


@dataclass
class Grid:
    """A block of numbers and the rows above it. Columns of text are NaN in `numbers`."""

    numbers: np.ndarray
    above: list[Row]
    first_row: Row
    contents: list[_Content]
    decimal: str
    row_labels: list[str]
    notes: list[str] = field(default_factory=list)


def spread(rows: Sequence[_Item]) -> Sequence[_Item]:
    """A few rows from the later part of a table, where titles and names are unlikely."""
    later = rows[len(rows) // 2 :] if len(rows) < 400 else rows[200:]
    return later[:: len(later) // _SAMPLED_ROWS + 1]


def parse_grid(rows: Iterable[Row], sample: list[list[str]], likely_decimal: str) -> Grid:
    """Read rows one at a time; `sample` holds typical ones, which show what each column is."""
    notes: list[str] = []
    sampled = (cell for cells in sample for cell in cells[:_SAMPLED_COLUMNS])
    decimal = find_decimal_mark(sampled, likely_decimal, notes)
    contents = _column_contents(sample)
    remaining = iter(rows)
    above: list[Row] = []
    for row in remaining:
        if not any(row.cells):
            continue
        if _starts_table(row, contents, decimal):
            break
        above.append(row)
    else:
        raise ReadError("it holds no rows of numbers; give one column or one row for each sensor")
    if above:
        before = above[-1]
        unparsed = _parse_row(before.cells, contents, decimal) is None
        if before.number + 1 == row.number and unparsed and _is_spoiled_data(before, contents):
            raise _bad_row(before, contents, decimal)
        notes.append(f"The numbers start on line {row.number}.")
    grid = Grid(np.empty(0), above, row, contents, decimal, [], notes)
    grid.numbers = np.array(list(_body(chain([row], remaining), grid)))
    return grid


def _body(rows: Iterable[Row], grid: Grid) -> Iterator[np.ndarray]:
    """Each row's numbers. Its label, and anything odd about the rows, goes into `grid`."""
    contents, decimal = grid.contents, grid.decimal
    label_column = contents.index("text") if "text" in contents else None
    thousands = "," if decimal == "." else "."
    headers = {tuple(row.cells) for row in grid.above}
    repeats: list[Row] = []
    below: list[Row] = []
    short: list[Row] = []
    empty: list[int] = []
    grouped = None
    for row in rows:
        if COMMENT.match(row.text):
            continue
        if not any(row.cells):
            empty.append(row.number)
            continue
        numbers = _parse_row(row.cells, contents, decimal)
        if numbers is None or (row is not grid.first_row and _SUMMARY.fullmatch(row.cells[0])):
            (repeats if tuple(row.cells) in headers else below).append(row)
            continue
        if below:
            raise _bad_row(below[0], contents, decimal)
        if "number" in contents[len(row.cells) :]:
            short.append(row)
        if label_column is not None:
            grid.row_labels.append("".join(row.cells[label_column : label_column + 1]))
        if grouped is None and thousands in "".join(row.cells):
            grouped = next((cell for cell in row.cells if doubtful_mark(cell) == thousands), None)
        last = row
        yield numbers
    if spoiled := [row for row in below if _is_spoiled_data(row, contents)]:
        raise _bad_row(spoiled[0], contents, decimal)
    if short == [last]:
        raise ReadError(
            f"line {last.number}, the last, has only {len(last.cells)} of {len(contents)} "
            "cells, so the file may be truncated; copy it again or delete that line"
        )
    if empty and empty[0] < last.number:
        grid.notes.append(f"Empty rows, first line {empty[0]}, were skipped, and are no samples.")
    if grouped:
        grid.notes.append(f"The {thousands!r} in {grouped!r} was taken to set off thousands.")
    for odd, remark in (
        (repeats, "repeat the header and were skipped"),
        (short, "end early, so their last cells were marked missing"),
        (below, "follow the numbers and were left out"),
    ):
        if odd:
            start = " ".join(filter(None, odd[0].cells))[:40]
            grid.notes.append(f"{len(odd)} line(s) {remark}, from line {odd[0].number}: {start!r}.")


def _content(cell: str) -> _Content:
    if is_missing(cell):
        return "empty"
    if parse_number(cell) is not None:
        return "number"
    return "text" if parse_clock(cell) is None else "clock"


def _column_contents(sample: list[list[str]]) -> list[_Content]:
    rows = [[_content(cell) for cell in cells] for cells in sample]
    rows = [row for row in rows if "number" in row]
    # The widest row that is not alone in its width: one stray cell must not add a column.
    widths = Counter(map(len, rows))
    width = max((w for w, count in widths.items() if count > 1), default=max(widths, default=0))
    contents: list[_Content] = []
    for column in range(width):
        seen = Counter(row[column] for row in rows if column < len(row) and row[column] != "empty")
        contents.append(max(seen, key=lambda c: (seen[c], c == "number")) if seen else "empty")
    return contents


def _parse_row(cells: list[str], contents: list[_Content], decimal: str) -> np.ndarray | None:
    """A row's numbers, or None if a cell does not fit its column."""
    width = len(contents)
    if len(cells) == width and "text" not in contents and "_" not in (text := "\t".join(cells)):
        # Plain rows, which are nearly all of a large file, skip the slow general parser.
        plain = cells if decimal == "." else text.replace(",", ".").split("\t")
        if len(plain) == width and (decimal == "." or "." not in text):
            try:
                return np.array([cell or "nan" for cell in plain], dtype=float)
            except ValueError:
                pass
    if any(_content(cell) == "number" for cell in cells[width:]):
        return None
    padded = (cells + [""] * width)[:width]
    numbers = [_parse_cell(*pair, decimal) for pair in zip(padded, contents, strict=True)]
    return None if None in numbers else np.array(numbers)


def _parse_cell(cell: str, content: _Content, decimal: str) -> float | complex | None:
    if content == "text":
        return math.nan
    if content == "clock" and not is_missing(cell):
        return parse_clock(cell)
    number = parse_number(cell, decimal)
    # A column that is nearly always empty holds remarks.
    return math.nan if number is None and content == "empty" else number


def _starts_table(row: Row, contents: list[_Content], decimal: str) -> bool:
    wanted = [column for column, content in enumerate(contents) if content == "number"]
    numbers = _parse_row(row.cells, contents, decimal)
    if numbers is None or not wanted or COMMENT.match(row.text):
        return False
    # A word in the empty margin of a table labels a setting, such as a gain for each channel.
    if contents[0] == "empty" and _content(row.cells[0]) == "text":
        return False
    filled = np.count_nonzero(~np.isnan(numbers[wanted]))
    marked_missing = any(cell and is_missing(cell) and cell[0].isalpha() for cell in row.cells)
    full_width = len(row.cells) > wanted[-1]
    return bool(2 * filled > len(wanted) or (full_width and (filled or marked_missing)))


def _is_spoiled_data(row: Row, contents: list[_Content]) -> bool:
    """Whether a row that did not parse is data with a fault, rather than a title or a total."""
    numbers = [n.real for cell in row.cells if (n := parse_number(cell)) is not None and n == n]
    lead = "".join(row.cells[contents.index("clock" if "clock" in contents else "number") :][:1])
    if COMMENT.match(row.text) or _SUMMARY.fullmatch(row.cells[0]) or row.cells[0].endswith(":"):
        return False
    # "about 0.5" is a spoiled number, whereas "Gain" begins a row of settings. Where each row is
    # a named sensor, only the times above them are in order.
    is_sensor = contents[0] == "text" and not is_ordered(np.array(numbers))
    is_data = is_sensor or _content(lead) != "text" or re.search(r"(^|\s)[-+~]?\d", lead)
    return bool(is_data) and 2 * len(numbers) >= max(contents.count("number"), 2)


def _bad_row(row: Row, contents: list[_Content], decimal: str) -> ReadError:
    for column, (cell, content) in enumerate(zip(row.cells, contents, strict=False), start=1):
        if _parse_cell(cell, content, decimal) is None:
            return ReadError(
                f"line {row.number}, column {column}: {cell[:40]!r} is not a number; "
                "correct it, or leave the cell empty to mark it missing"
            )
    return ReadError(
        f"line {row.number} has {len(row.cells)} cells where the others have {len(contents)}; "
        "look there for a stray delimiter"
    )
