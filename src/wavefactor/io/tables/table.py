"""Tell the axes of a table from its sensors."""

import re

import numpy as np

from wavefactor.core.units import Kind, unit_kind
from wavefactor.io.axes.arrangement import MUCH_LONGER
from wavefactor.io.axes.labels import COORDINATE, axis_from_labels, label_kind, split_label
from wavefactor.io.axes.spacing import is_axis, is_counter, is_ordered, is_ramp
from wavefactor.io.axes.steps import adopt_steps
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose, matching, refuse_name
from wavefactor.io.tables.grid import Grid
from wavefactor.io.tables.header import Header, find_header, lift_numeric_header, stated_properties

_COUNTER = re.compile(r"|unnamed 0|index|idx|id|i|n|no|nr|row|(sample|scan|frame)s?( n\w+| index)?")
_DAY = 86400.0


def interpret(grid: Grid, name: str | None) -> Recording:
    """A table's sensors, or its columns called `name`, in the file's own orientation."""
    grid = lift_numeric_header(grid)
    header, notes = find_header(grid), list(grid.notes)
    columns = _columns_with_data(grid, header, notes)
    if recording := _sensor_rows(grid, header, columns):
        refuse_name(name)
    else:
        rows = _take_row_axis(grid, header, columns, notes)
        if not columns:
            raise ReadError("it holds an axis but no measurements; add a column for each sensor")
        if name is not None:
            named = {header.labels[c] if header.labels else str(c + 1): c for c in columns}
            columns = [named[n] for n in matching(name, named)] or [
                choose("column", named, name)[1]
            ]
        recording = _pivot(grid, header, columns, rows) or _wide(grid, header, columns, rows)
    recording.notes[:0] = notes
    if missing := np.count_nonzero(np.isnan(recording.values)):
        recording.notes.append(f"{missing} cell(s) hold no value and were marked missing.")
    adopt_steps(recording, stated_properties(grid))
    return recording


def _sensor_rows(grid: Grid, header: Header, columns: list[int]) -> Recording | None:
    """A row for each sensor, if times or frequencies head the columns. All of those are samples."""
    if not (labels := header.labels):
        return None
    samples = [column for column in columns if COORDINATE.fullmatch(labels[column])]
    others = [column for column in columns if column not in samples]
    # Above a column of sensors' names, "Time (ms)" describes the rest of its row.
    corners = [c for c, label in enumerate(labels) if c not in columns and label_kind(label)]
    corner = next((c for c in corners if label_kind(labels[c]) != "position"), None)
    units = {header.units[column] for column in samples}
    unit = header.units[corner] if corner is not None else units.pop() if len(units) == 1 else ""
    across = axis_from_labels([labels[column] for column in samples], unit)
    places = [column for column in others if label_kind(labels[column]) == "position"]
    has_clock = any(_column_kind(grid, header, c, False) for c in others)
    if across.kind is None and corner is not None and len(samples) > 1:
        across.kind, across.reason = label_kind(labels[corner]), f"{labels[corner]!r} says so"
    elif across.kind is None and places and across.coordinates is not None:
        across.kind, across.reason = "time", "the rows are positions; set --time-axis if not"
    if across.kind in (None, "position") or has_clock or len(samples) <= len(others):
        return None
    rows = (
        axis_from_labels(grid.row_labels)
        if len(set(grid.row_labels)) == len(grid.numbers)
        else Axis()
    )
    if places:
        if len({header.units[c] for c in places}) > 1 or any(
            len(split_label(labels[c])[0]) > 1 for c in places
        ):
            places = places[:1]
        points = grid.numbers[:, places].real
        rows = Axis(
            "position",
            "",
            points if len(places) > 1 else points[:, 0],
            header.units[places[0]],
            rows.names,
        )
    notes = [f"{_title(header, column)} holds no samples." for column in others]
    return Recording(grid.numbers[:, samples], [rows, across], notes=notes)


def _title(header: Header, column: int) -> str:
    label = header.labels[column] if header.labels else ""
    return f"Column {column + 1}" + (f" ({label!r})" if label else "")


def _columns_with_data(grid: Grid, header: Header, notes: list[str]) -> list[int]:
    """Columns of numbers. An empty one is a dead sensor if it has a name or lies among others."""
    is_filled = ~np.isnan(grid.numbers).all(axis=0)
    columns = []
    for column, content in enumerate(grid.contents):
        label = header.labels[column] if header.labels else None
        if content == "text":
            _refuse_numbers_with_units(grid, header, column)
            notes.append(f"{_title(header, column)} holds text, so it is not a sensor.")
        elif is_filled[column]:
            columns.append(column)
        elif label is None:
            written = any(grid.first_row.cells[column : column + 1])
            if written or (is_filled[:column].any() and is_filled[column:].any()):
                columns.append(column)
            elif column == len(grid.contents) - 1:
                notes.append("The last column is empty and has no name, so it was left out.")
        elif label and not re.fullmatch(r"(comment|note|remark)s?|x value", split_label(label)[0]):
            columns.append(column)
    return columns


def _refuse_numbers_with_units(grid: Grid, header: Header, column: int) -> None:
    """Cells such as "1.5 mV" are a sensor's values, unless they locate the rows."""
    cell = "".join(grid.first_row.cells[column : column + 1])
    match = re.fullmatch(r"[-+]?[$€£][-\d.,]+|[-+]?\d[\d.,]*(?:%|\s(\S{1,6}))", cell)
    if match and not (column == 0 and unit_kind(match[1] or "")):
        raise ReadError(
            f"{_title(header, column).replace('C', 'c', 1)} has units in its cells, as in "
            f"{cell!r}; move the unit to the column's name"
        )


def _column_kind(grid: Grid, header: Header, column: int, is_first: bool) -> Kind | None:
    if grid.contents[column] == "clock":
        return "time"
    label = header.labels[column] if header.labels else ""
    series = grid.numbers[:, column].real
    ordered = is_ordered(series)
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
        unit, label = header.units[column], header.labels[column] if header.labels else ""
        is_dated = re.search("date|stamp", label, re.IGNORECASE)
        if grid.contents[column] == "clock":
            series, unit, known = series.copy(), "s", ~np.isnan(series)
            series[known] = np.unwrap(series[known], period=_DAY)
        elif kind == "time" and not unit and is_dated and 30_000 < np.median(series) < 70_000:
            raise ReadError(f"{label!r} may count seconds or days; add (s) or (days) to its name")
        if kind:
            axes.append(Axis(kind, f"column {column + 1} says so", series, unit))
            notes.append(f"{_title(header, column)} was taken as a {kind} axis, not a sensor.")
        elif _is_counter_column(grid, header, column) and len(columns) > 1:
            notes.append(f"{_title(header, column)} counts the rows, so it was left out.")
        else:
            continue
        columns.remove(column)
    _refuse_separate_clocks(axes)
    if axes:
        # Of a wall clock and an elapsed time, the one that tells more rows apart is the finer.
        return max(axes, key=lambda axis: np.unique(np.asarray(axis.coordinates)).size)
    for end, inner in ((0, 1), (0, 1), (-1, -2)):
        ends = grid.numbers[:, columns].real
        if (
            len(columns) < 2
            or not is_axis(ends[:, end], ends[:, inner])
            or is_ramp(ends[:, -1 - end])
        ):
            continue
        column = columns.pop(end)
        notes.append(f"{_title(header, column)} rises evenly, so it is an axis, not a sensor.")
        if not is_counter(ends[:, end]):
            stated = re.search(
                r"(?i)x.axis units?\W+(\w+)", "\n".join(row.text for row in grid.above)
            )
            unit = header.units[column] or (stated[1] if stated else "")
            return Axis(unit_kind(unit), f"its unit is {unit}", ends[:, end], unit)
    if len(set(grid.row_labels)) == len(grid.numbers):
        return axis_from_labels(grid.row_labels)
    return Axis()


def _refuse_separate_clocks(axes: list[Axis]) -> None:
    """Some programs give each channel its own axis, and then all must agree."""
    series = [np.asarray(axis.coordinates) for axis in axes]
    spans = [np.ptp(ticks) for ticks in series if is_ramp(ticks)]
    alike = len({(axis.kind, axis.unit) for axis in axes}) == 1
    if alike and spans and not np.allclose(spans, spans[0], rtol=0.01, atol=0):
        raise ReadError(f"its {axes[0].kind} columns disagree; keep the channels that share one")


def _is_counter_column(grid: Grid, header: Header, column: int) -> bool:
    if header.labels is None or not _COUNTER.fullmatch(split_label(header.labels[column])[0]):
        return False
    series = grid.numbers[:, column]
    return is_counter(series) and series.size > 1


def _wide(grid: Grid, header: Header, columns: list[int], rows: Axis) -> Recording:
    """One column for each sensor, or one row for each."""
    labels = [header.labels[column] for column in columns] if header.labels else []
    if not labels and any(re.match(r"(?i)\W*data type\W+complex", row.text) for row in grid.above):
        labels = [f"{n // 2 + 1} {('real', 'imaginary')[n % 2]}" for n in range(len(columns))]
    across, values, notes = (
        axis_from_labels(labels) if labels else Axis(),
        grid.numbers[:, columns],
        [],
    )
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
            longer.reason = "it is the longer, for want of a mark; set --time-axis if that is wrong"
    elif rows.kind in ("time", "frequency") and len(columns) >= MUCH_LONGER * len(values):
        rows.reason += ", though there are few; set --time-axis if that is wrong"
    if across.coordinates is not None:
        notes.append("The numbers that head the columns were taken as their coordinates.")
    return Recording(values, [rows, across], notes=notes)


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
    require_room(grid.numbers.itemsize, (ticks.size, sensors.size))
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
