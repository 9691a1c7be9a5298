"""Find the names, units and coordinates of a table's columns in the rows above it."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from wavefactor.core.units import unit_kind
from wavefactor.io.axes.labels import label_kind, split_label
from wavefactor.io.axes.parts import IMAGINARY, REAL
from wavefactor.io.axes.spacing import is_axis, is_counter
from wavefactor.io.axes.steps import Property
from wavefactor.io.tables.cells import doubtful_mark, parse_number
from wavefactor.io.tables.grid import Grid, Row

_UNIT = re.compile(r"[(\[].*[)\]]|[mkuµμn]?(V|volts?|N|Pa|A|g|m/s.{0,2})|counts?|strain|-", re.I)
_STATEMENT = re.compile(
    r"\b([^\W\d](?:[^\W\d]|[ _]){0,40}(?:[(\[][^)\]]{1,12}[)\]])?)"  # name
    r"([:=,;\t \"]{1,60})"  # separator
    r"((?:\d{1,3}(?: \d{3})+|\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?)(?![\d.,]*\d)"  # value
    r"[ ,;\t\"]*([^\W\d][\w/]*(?![\w/]| *[:=]))?"  # unit
)


@dataclass
class Header:
    """A label for each column, with its unit; and the row, if any, that gives positions."""

    labels: list[str] | None
    units: list[str]
    positions: list[str] | None


def lift_numeric_header(grid: Grid) -> Grid:
    """Move the first row of numbers above the block if it numbers or locates the columns."""
    if len(grid.numbers) < 3 or not _first_row_is_header(grid):
        return grid
    note = f"Line {grid.first_row.number} rises steadily, so it was taken to label the columns."
    return replace(
        grid,
        numbers=grid.numbers[1:],
        above=[*grid.above, grid.first_row],
        row_labels=grid.row_labels[1:],
        notes=[*grid.notes, note],
    )


def stated_properties(grid: Grid) -> Iterator[Property]:
    """The statements such as "Sample rate (Hz): 1000" or "dx = 2 m" above the numbers."""
    for row in grid.above:
        plain = unicodedata.normalize("NFKC", row.text[:1000])
        for name, separator, written, unit in _STATEMENT.findall(plain):
            # Where a comma follows the name, the next one ends the cell.
            number = written.partition(",")[0] if separator.endswith(",") else written
            # "1,000" may be one or a thousand.
            if doubtful_mark(number) != ",":
                label = f"{split_label(name)[0]} ({unit})" if unit else name.strip()
                yield label, float(number.replace(" ", "").replace(",", ".")), 0


def find_header(grid: Grid) -> Header:
    """Sort the full-width rows above the numbers into names, units and positions."""
    width = len(grid.contents)
    header = Header(None, [""] * width, None)
    candidates = []
    rows = [(_aligned(row, grid) + [""] * width)[:width] for row in grid.above]
    for number in reversed([n for n, row in enumerate(grid.above) if _fits(row, grid)]):
        cells = rows[number]
        are_parts = all(any(map(part.fullmatch, cells)) for part in (REAL, IMAGINARY))
        if are_parts and number and not cells[0]:
            # A name in a merged cell stands over both of its parts.
            names = list[str](accumulate(rows[number - 1], lambda left, own: own or left))
            cells = [f"{a} {b}".strip() for a, b in zip(names, cells, strict=True)]
        filled = [cell for cell in cells if cell]
        numeric = all(parse_number(cell) is not None for cell in filled[1:])
        names_axis = any(label_kind(cell) and not unit_kind(cell) for cell in filled)
        locates = not cells[0] or label_kind(cells[0]) == "position"
        if 2 * sum(map(_is_unit, filled)) > len(filled) and not names_axis:
            header.units = header.units if any(header.units) else cells
        elif numeric and locates and grid.contents[0] == "number":
            header.positions = cells
            candidates.append((False, False, cells))
        else:
            candidates.append((names_axis, not numeric, cells))
    if candidates:
        header.labels = max(candidates, key=lambda candidate: candidate[:2])[2]
        if header.positions is header.labels:
            header.positions = None
        header.units = [
            unit.strip("()[]") or split_label(label)[1]
            for unit, label in zip(header.units, header.labels, strict=True)
        ]
    return header


def _first_row_is_header(grid: Grid) -> bool:
    columns = [column for column, content in enumerate(grid.contents) if content == "number"]
    rows = grid.numbers[[0, 1, -1]][:, columns]
    first, second, last = rows
    given = first[~np.isnan(first)].real
    rises = given.size > 1 and bool((np.diff(given) > 0).all())
    cells = grid.first_row.cells
    if any(_fits(row, grid) for row in grid.above):
        # Under the names, a row that has no time and comes before time zero holds positions.
        return rises and not cells[0] and grid.numbers[1, 0] == 0
    if len(cells) > 2 and cells in (
        [str(n + start) for n in range(len(cells))] for start in (0, 1)
    ):
        return not is_counter(second)
    has_empty_corner = not cells[0] and not np.isnan(grid.numbers[1, 0])
    has_named_corner = grid.contents[0] == "text" and label_kind(cells[0]) is not None
    # Positions are typed with a few digits, whereas measurements carry many.
    is_short = rows.real.round(4) == rows.real
    is_typed = given.size > 2 and is_short[0].all() and is_short[1:].mean() < 0.3
    if rises and (has_empty_corner or has_named_corner or is_typed):
        return True
    return any(is_axis(first[n:], second[n:]) and not is_axis(last[n:], second[n:]) for n in (0, 1))


def _is_unit(cell: str) -> bool:
    return bool(unit_kind(cell) or _UNIT.fullmatch(cell))


def _aligned(row: Row, grid: Grid) -> list[str]:
    width = len(grid.contents)
    if len(row.cells) > width and len(wide := re.split(r"\s{2,}", row.text.strip("#% "))) == width:
        return wide
    # R leaves out the name of the column that holds the row names.
    unnamed_first = len(row.cells) == width - 1 and (
        grid.contents[0] == "text" or (is_counter(grid.numbers[:, 0]) and grid.numbers[0, 0] == 1)
    )
    return ["", *row.cells] if unnamed_first and grid.contents[-1] != "empty" else row.cells


def _fits(row: Row, grid: Grid) -> bool:
    """Whether a row has a cell for most columns of numbers, and hardly any beyond them."""
    cells, width = _aligned(row, grid), len(grid.contents)
    columns = [column for column, content in enumerate(grid.contents) if content == "number"]
    named = sum(bool(cells[column]) for column in columns if column < len(cells))
    beyond = [cell for cell in cells[width:] if cell]
    overflows = len(beyond) > 1 or (bool(beyond) and not re.search("[\t;,|]", row.text))
    # "Time: 09:30" states a fact, and names no column.
    is_statement = bool(cells) and cells[0].endswith(":") and named < len(columns)
    is_full = len(cells) > columns[-1] and 2 * named >= len(columns) and named > 0
    return is_full and not (overflows or is_statement)
