"""Find the block of numbers among the rows of a text file or a worksheet."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from wavefactor.io.cells import find_decimal_mark, is_missing, parse_clock, parse_number
from wavefactor.io.recording import ReadError

COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/?[AV]\b)|%|//|!)+ *")
_Content = Literal["number", "clock", "text", "empty"]
_Item = TypeVar("_Item")
_SAMPLED_ROWS = 40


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
    decimal = find_decimal_mark((cell for cells in sample for cell in cells), likely_decimal)
    contents = _column_contents(sample)
    above: list[Row] = []
    body: list[np.ndarray] = []
    labels: list[str] = []
    below: list[Row] = []
    short: list[Row] = []
    notes: list[str] = []
    first_row = None
    for row in rows:
        if not any(row.cells):
            continue
        numbers = None if COMMENT.match(row.text) else _parse_row(row.cells, contents, decimal)
        if first_row is None:
            if numbers is None or not _starts_table(row, numbers, contents):
                above.append(row)
                continue
            first_row = row
        if numbers is None:
            if any(row.cells == earlier.cells for earlier in above):
                notes.append(f"Line {row.number} repeats the header and was skipped.")
            elif not COMMENT.match(row.text):
                below.append(row)
            continue
        if below:
            raise _bad_row(below[0], contents, decimal)
        if any(content == "number" for content in contents[len(row.cells) :]):
            short.append(row)
        body.append(numbers)
        if "text" in contents:
            labels.append("".join(row.cells[contents.index("text") :][:1]))
        last_row = row
    if first_row is None:
        raise ReadError("it holds no rows of numbers; give one column or one row for each sensor")
    for row in above[-1:] + below:
        if _is_spoiled_data(row, contents) and (row in below or row.number + 1 == first_row.number):
            raise _bad_row(row, contents, decimal)
    if below:
        notes.append(f"The text from line {below[0].number} on was left out: {_quote(below[0])}.")
    if short == [last_row]:
        raise ReadError(
            f"line {last_row.number}, the last, has only {len(last_row.cells)} of {len(contents)} "
            "cells, so the file may be truncated; copy it again or delete that line"
        )
    if short:
        notes.append(
            f"{len(short)} line(s) end early, first line {short[0].number}; "
            "their last cells were marked missing."
        )
    return Grid(np.array(body), above, first_row, contents, decimal, labels, notes[:10])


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
                return np.array(plain, dtype=float)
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


def _starts_table(row: Row, numbers: np.ndarray, contents: list[_Content]) -> bool:
    wanted = [column for column, content in enumerate(contents) if content == "number"]
    if not wanted:
        return False
    filled = np.count_nonzero(~np.isnan(numbers[wanted]))
    marked_missing = any(cell and is_missing(cell) and cell[0].isalpha() for cell in row.cells)
    full_width = len(row.cells) > wanted[-1]
    return bool(2 * filled > len(wanted) or (full_width and (filled or marked_missing)))


def _is_spoiled_data(row: Row, contents: list[_Content]) -> bool:
    """Whether a row that did not parse is data with a fault, rather than a title or a total."""
    found = [content for content in map(_content, row.cells) if content != "empty"]
    return (
        not COMMENT.match(row.text)
        and found[:1] in (["number"], ["clock"])
        and 2 * found.count("number") >= max(contents.count("number"), 3)
    )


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


def _quote(row: Row) -> str:
    return repr(" ".join(filter(None, row.cells))[:40])
