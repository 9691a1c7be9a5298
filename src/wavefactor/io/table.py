"""Tell the axes of a table from its sensors."""

import re

import numpy as np

from wavefactor.io.grid import Grid
from wavefactor.io.header import Header, axis_from_labels, find_header, lift_numeric_header
from wavefactor.io.labels import label_kind, split_label, unit_kind
from wavefactor.io.limits import require_memory
from wavefactor.io.recording import Axis, Kind, ReadError, Recording
from wavefactor.io.spacing import is_counter, is_ramp
from wavefactor.io.steps import adopt_steps, stated_properties

_COUNTER = re.compile(r"|unnamed 0|index|idx|id|i|n|no|nr|row|(sample|scan|frame)s?( n\w+| index)?")
_DAY = 86400.0


def interpret(grid: Grid) -> Recording:
    """A recording of a table's sensors, rows by columns as they stand in the file."""
    grid = lift_numeric_header(grid)
    header = find_header(grid)
    notes = list(grid.notes)
    columns = _columns_with_data(grid, header, notes)
    rows = _take_row_axis(grid, header, columns, notes)
    if not columns:
        raise ReadError("it holds an axis but no measurements; add a column for each sensor")
    recording = _pivot(grid, header, columns, rows) or _wide(grid, header, columns, rows)
    recording.notes[:0] = notes
    if missing := np.count_nonzero(np.isnan(recording.values)):
        recording.notes.append(f"{missing} cell(s) hold no value and were marked missing.")
    adopt_steps(recording, stated_properties(row.text for row in grid.above))
    return recording


def _title(header: Header, column: int) -> str:
    label = header.labels[column] if header.labels else ""
    return f"Column {column + 1}" + (f" ({label!r})" if label else "")


def _columns_with_data(grid: Grid, header: Header, notes: list[str]) -> list[int]:
    """Columns of numbers. An empty one is a dead sensor if it has a name or lies among others."""
    filled = np.flatnonzero(~np.isnan(grid.numbers).all(axis=0))
    columns = []
    for column, content in enumerate(grid.contents):
        label = header.labels[column] if header.labels else None
        if content == "text":
            notes.append(f"{_title(header, column)} holds text, so it is not a sensor.")
        elif column in filled:
            columns.append(column)
        elif label is None:
            written = any(grid.first_row.cells[column : column + 1])
            if written or (filled.size and filled[0] < column < filled[-1]):
                columns.append(column)
        elif label and not re.fullmatch(r"(comment|note|remark)s?|x value", split_label(label)[0]):
            columns.append(column)
    return columns


def _column_kind(grid: Grid, header: Header, column: int, is_first: bool) -> Kind | None:
    if grid.contents[column] == "clock":
        return "time"
    label = header.labels[column] if header.labels else ""
    series = grid.numbers[:, column].real
    steps = np.diff(series[~np.isnan(series)])
    ordered = bool(steps.any() and ((steps >= 0).all() or (steps <= 0).all()))
    kind = label_kind(label)
    if kind in ("time", "frequency"):
        # A lone letter may well name a sensor, such as a force F.
        sure = len(split_label(label)[0]) > 1 or (is_first and label.startswith("t"))
        return kind if sure or ordered or series.size == 1 else None
    by_unit = unit_kind(header.units[column])
    if by_unit in ("time", "frequency"):
        return by_unit if ordered else None
    return kind if is_first and ordered else None


def _take_row_axis(grid: Grid, header: Header, columns: list[int], notes: list[str]) -> Axis:
    """Remove counters and axes from `columns`, and return the axis that the rows follow."""
    axes = []
    for column in list(columns):
        series = grid.numbers[:, column].real
        kind = _column_kind(grid, header, column, is_first=column == columns[0])
        unit = header.units[column]
        if grid.contents[column] == "clock":
            series, unit = np.unwrap(series - series[0], period=_DAY), "s"
        if kind:
            axes.append(Axis(kind, f"column {column + 1} says so", series, unit))
            notes.append(f"{_title(header, column)} was taken as a {kind} axis, not a sensor.")
        elif _is_counter_column(grid, header, column) and len(columns) > 1:
            notes.append(f"{_title(header, column)} counts the rows, so it was left out.")
        else:
            continue
        columns.remove(column)
    if axes:
        # Of a wall clock and an elapsed time, the one that tells more rows apart is the finer.
        return max(axes, key=lambda axis: np.unique(np.asarray(axis.coordinates)).size)
    first, last = (grid.numbers[:, columns[end]] for end in (0, -1))
    if is_ramp(first) and not is_ramp(last):
        column = columns.pop(0)
        notes.append(f"{_title(header, column)} rises evenly, so it is an axis, not a sensor.")
        if not is_counter(first):
            return Axis(coordinates=first.real, unit=header.units[column])
    if len(set(grid.row_labels)) == len(grid.numbers):
        return axis_from_labels(grid.row_labels)
    return Axis()


def _is_counter_column(grid: Grid, header: Header, column: int) -> bool:
    if header.labels is None or not _COUNTER.fullmatch(split_label(header.labels[column])[0]):
        return False
    series = grid.numbers[:, column]
    return is_counter(series) and series.size > 1


def _wide(grid: Grid, header: Header, columns: list[int], rows: Axis) -> Recording:
    """One column for each sensor, or one row for each."""
    across = Axis()
    if header.labels:
        across = axis_from_labels([header.labels[column] for column in columns])
    if header.positions:
        unit = split_label(header.positions[0])[1]
        placed = axis_from_labels([header.positions[column] for column in columns], unit)
        across.coordinates, across.unit = placed.coordinates, placed.unit
    if rows.kind is None and across.kind is None:
        worded = across.names is not None and any(re.search("[a-zA-Z]{2}", n) for n in across.names)
        if worded and rows.names is None:
            rows.kind, rows.reason = "time", "each column has a name, as sensors do"
        elif rows.names is not None and not worded:
            across.kind, across.reason = "time", "each row has a name, as sensors do"
        else:
            longer = rows if len(grid.numbers) >= len(columns) else across
            longer.kind = "time"
            longer.reason = "the table does not say, and it is the longer; set --time-axis if not"
    return Recording(grid.numbers[:, columns], [rows, across])


def _pivot(grid: Grid, header: Header, columns: list[int], rows: Axis) -> Recording | None:
    """Unfold a table that has one row for each pair of a time and a sensor."""
    if rows.kind not in ("time", "frequency") or rows.coordinates is None:
        return None
    ticks, tick_of = np.unique(rows.coordinates, return_inverse=True)
    if 2 * ticks.size > tick_of.size or len(columns) != (1 if grid.row_labels else 2):
        return None
    keys = np.array(grid.row_labels) if grid.row_labels else grid.numbers[:, columns[0]].real
    sensors, first_seen, sensor_of = np.unique(keys, return_index=True, return_inverse=True)
    pairs = np.unique(tick_of * sensors.size + sensor_of).size
    if pairs < keys.size or 2 * pairs < ticks.size * sensors.size:
        return None
    require_memory((ticks.size, sensors.size), grid.numbers.itemsize)
    values = np.full((ticks.size, sensors.size), np.nan, grid.numbers.dtype)
    values[tick_of, sensor_of] = grid.numbers[:, columns[-1]]
    across = Axis()
    if grid.row_labels:
        order = first_seen.argsort()
        values, across = values[:, order], axis_from_labels(sensors[order].tolist())
    elif header.labels and label_kind(header.labels[columns[0]]) == "position":
        across = Axis("position", coordinates=sensors, unit=header.units[columns[0]])
    rows.coordinates = ticks
    note = f"Each row holds one value; they were sorted into {sensors.size} sensors."
    return Recording(values, [rows, across], notes=[note])
