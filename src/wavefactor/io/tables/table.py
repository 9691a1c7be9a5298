"""Tell the axes of a table from its sensors."""

import re

import numpy as np

from wavefactor.io.axes.labels import label_kind, split_label, unit_kind
from wavefactor.io.axes.spacing import is_counter, is_ordered, is_ramp
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, Kind, ReadError, Recording
from wavefactor.io.tables.grid import Grid
from wavefactor.io.tables.header import Header, axis_from_labels, find_header, lift_numeric_header
from wavefactor.io.tables.steps import adopt_steps, stated_properties

_COUNTER = re.compile(r"|unnamed 0|index|idx|id|i|n|no|nr|row|(sample|scan|frame)s?( n\w+| index)?")
_REAL, _IMAGINARY = (
    re.compile(rf"(?<![a-z])({part})(?![a-z])", re.IGNORECASE)
    for part in ("re|real", "im|imag|imaginary")
)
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
        unit = header.units[column]
        if grid.contents[column] == "clock":
            series, unit, known = series.copy(), "s", ~np.isnan(series)
            series[known] = np.unwrap(series[known], period=_DAY)
        elif kind == "time" and not unit and header.labels:
            unit = _calendar_unit(header.labels[column], np.median(series), notes)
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
    ramps = [end for end in (0, -1) if columns and is_ramp(grid.numbers[:, columns[end]])]
    if len(ramps) == 1:
        column = columns.pop(ramps[0])
        series = grid.numbers[:, column].real
        notes.append(f"{_title(header, column)} rises evenly, so it is an axis, not a sensor.")
        if not is_counter(series):
            return Axis(coordinates=series, unit=header.units[column])
    if len(set(grid.row_labels)) == len(grid.numbers):
        return axis_from_labels(grid.row_labels)
    return Axis()


def _refuse_separate_clocks(axes: list[Axis]) -> None:
    """Some programs give each channel its own axis, and then all must agree."""
    series = [np.asarray(axis.coordinates) for axis in axes]
    spans = [np.ptp(ticks) for ticks in series if is_ramp(ticks)]
    alike = len({(axis.kind, axis.unit) for axis in axes}) == 1
    if alike and spans and not np.allclose(spans, spans[0], rtol=0.01, atol=0):
        raise ReadError(
            f"its {len(axes)} {axes[0].kind} columns disagree; keep the channels that share one"
        )


def _calendar_unit(label: str, typical: float, notes: list[str]) -> str:
    """The unit of time stamps whose size shows that they count from 1970 or from 1900."""
    for unit, per_second in (("ms", 1e3), ("µs", 1e6), ("ns", 1e9)):
        if 1e9 < typical / per_second < 4e9:
            notes.append(f"The times were taken as {unit} since 1970.")
            return unit
    if 30_000 < typical < 70_000 and re.search("date|stamp", label.lower()):
        raise ReadError(
            f"{label!r} may count seconds, or days as spreadsheets do; "
            f"name the column '{label} (s)' or '{label} (days)'"
        )
    return ""


def _is_counter_column(grid: Grid, header: Header, column: int) -> bool:
    if header.labels is None or not _COUNTER.fullmatch(split_label(header.labels[column])[0]):
        return False
    series = grid.numbers[:, column]
    return is_counter(series) and series.size > 1


def _wide(grid: Grid, header: Header, columns: list[int], rows: Axis) -> Recording:
    """One column for each sensor, or one row for each."""
    across, values, notes = Axis(), grid.numbers[:, columns], []
    if header.labels:
        # Above a column of sensors' names, "Time (ms)" describes the rest of its row.
        corner = label_kind(header.labels[0]) if grid.contents[0] == "text" else None
        labels = [header.labels[column] for column in columns]
        if _are_complex_pairs(labels):
            notes.append("Pairs of real and imaginary columns were joined as complex values.")
            values, columns = values[:, ::2] + 1j * values[:, 1::2], columns[::2]
            labels = [_REAL.sub("", label).strip(" _-.") or label for label in labels[::2]]
        elif any("phase" in label.lower() for label in labels) and rows.kind == "frequency":
            raise ReadError("it holds magnitudes and phases; export real and imaginary parts")
        across = axis_from_labels(labels, header.units[0] if corner else "")
        if corner in ("time", "frequency") and across.coordinates is not None:
            across.kind = corner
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
    if across.coordinates is not None:
        notes.append("The numbers that head the columns were taken as their coordinates.")
    return Recording(values, [rows, across], notes=notes)


def _are_complex_pairs(labels: list[str]) -> bool:
    reals, imaginaries = labels[::2], labels[1::2]
    paired = len(reals) == len(imaginaries)
    return paired and all(map(_REAL.search, reals)) and all(map(_IMAGINARY.search, imaginaries))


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
