"""Find the names, units and coordinates of a table's columns in the rows above it."""

import re
import unicodedata
from dataclasses import dataclass, replace

import numpy as np

from wavefactor.io.axes.labels import label_kind, split_label, unit_kind
from wavefactor.io.axes.spacing import is_counter, is_ramp
from wavefactor.io.recording import Axis
from wavefactor.io.tables.cells import parse_number
from wavefactor.io.tables.grid import Grid, Row

_UNIT = re.compile(r"[(\[].*[)\]]|[mkuµμn]?(V|volts?|N|Pa|A|g|m/s.{0,2})|counts?|strain|-", re.I)
_COORDINATE = re.compile(
    r"(?:([^\d]*?)(?:[ =:@_(\[]+|(?<=^[xyzt])))??([-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
    r" ?[(\[]?([^\W\d]*)[)\]]?",
    re.IGNORECASE,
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


def find_header(grid: Grid) -> Header:
    """Sort the full-width rows above the numbers into names, units and positions."""
    width = len(grid.contents)
    header = Header(None, [""] * width, None)
    candidates = []
    for row in reversed(grid.above):
        if not _fits(row, grid):
            continue
        cells = (_aligned(row, grid) + [""] * width)[:width]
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


def axis_from_labels(labels: list[str], unit: str = "") -> Axis:
    """An axis named by labels, with coordinates if each is one, like "0.5" or "at 25 mm"."""
    axis = Axis(names=np.array(labels))
    matches = [match for label in labels if (match := _COORDINATE.fullmatch(_plain(label)))]
    if len(matches) < max(len(labels), 2) or len({match[3] for match in matches}) > 1:
        return axis
    coordinates = np.array([float(match[2].replace(",", ".")) for match in matches])
    prefix, unit = matches[0][1] or "", matches[0][3] or unit
    kind = unit_kind(unit) or label_kind(prefix.rpartition(" ")[2])
    # "Channel 7" and "0, 1, 2" number their sensors; they do not place them.
    numbered = not unit and (is_counter(coordinates) or (prefix and not kind))
    if numbered or (unit and not kind) or np.unique(coordinates).size < coordinates.size:
        return axis
    return replace(axis, kind=kind, reason="its labels say so", coordinates=coordinates, unit=unit)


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
    return any(is_ramp(first[start:]) and not is_ramp(last[start:]) for start in (0, 1))


def _plain(label: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", label).replace("−", "-").split())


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
    return len(cells) > columns[-1] and 2 * named >= len(columns) and named > 0 and not overflows
