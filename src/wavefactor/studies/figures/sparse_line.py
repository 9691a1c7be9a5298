"""The line seen at few positions: its columns, and the field filled in between them."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wavefactor.core.style import GREY, SKY
from wavefactor.studies.data.sparse_line import INSPECTED_COLUMNS, window_energy
from wavefactor.studies.figures.common import (
    POSITION,
    Drawings,
    describe,
    mark_edges,
    method_colour,
    plot_energy,
    short,
)
from wavefactor.studies.figures.diagrams import draw_layouts
from wavefactor.studies.records import Record, Records, Tables

LAYOUT_NAMES = {"three_segment": "Three segments", "uniform": "Uniform control"}


def drawings(records: Records, tables: Tables) -> Drawings:
    return {
        "line_layouts": lambda: draw_layouts(records["sparse_line"][0].data),
        "sparse_line_columns": lambda: draw_columns(records["sparse_line"]),
        "sparse_line_fill": lambda: draw_fill_error(tables["sparse_line"]),
    }


def draw_columns(records: list[Record]) -> Figure:
    """The first speed and γ: the layered line above its uniform control."""
    window, sensor_step = records[0].data["window"], records[0].data["sensor_step"]
    figure = Figure(figsize=(12, 5.8))
    rows = figure.subfigures(len(LAYOUT_NAMES), squeeze=False).flat
    for row, (layout, name) in zip(rows, LAYOUT_NAMES.items(), strict=True):
        runs = [record for record in records if record.row.layout == layout]
        fit, low_rank = runs[0], next(run for run in runs if run.row.method == "low_rank")
        title = f"{name}, {short(fit.row.speed)} m/s"
        row.suptitle(title, x=0.01, ha="left", fontsize=10, fontweight="bold")
        ax, *energies = row.subplots(1, 3, width_ratios=[3, 2, 2])
        ax.plot(
            fit.positions, fit.unit_columns[:, INSPECTED_COLUMNS:], color=GREY, alpha=0.2, lw=0.5
        )
        ax.plot(fit.positions, fit.unit_columns[:, :INSPECTED_COLUMNS], linewidth=0.9)
        sensors = fit.positions[::sensor_step]
        ax.plot(sensors, np.zeros_like(sensors), "kx", label="sensor")
        ax.axvspan(*window, color=SKY, alpha=0.2, linewidth=0, label="window")
        if layout != "uniform":
            mark_edges(ax, fit.joints)
        ax.set(xlabel=POSITION, ylabel="unit column", title=f"All {fit.columns.shape[1]} columns")
        ax.margins(y=0.2)
        ax.legend(loc="upper right", ncols=2, borderaxespad=0)
        for energy, run in zip(energies, (fit, low_rank), strict=True):
            plot_energy(
                energy,
                window_energy(run.columns, run.positions, window),
                ["before", "window", "after"],
            )
            energy.set(xlabel="column, strongest first", title=describe(run.row))
    return figure


def draw_fill_error(table: pd.DataFrame) -> Figure:
    speeds = table["speed"].unique()
    figure = Figure(figsize=(10, 0.7 + 1.9 * len(speeds)))
    grid = figure.subplots(len(speeds), len(LAYOUT_NAMES), sharex=True, squeeze=False)
    lines = table.groupby(["speed", "layout"], sort=False)
    for ax, ((speed, layout), rows) in zip(grid.flat, lines, strict=True):
        names = [describe(row) for row in rows.itertuples()]
        bars = ax.barh(names, rows["fill_error"], color=rows["method"].map(method_colour))
        ax.bar_label(bars, fmt="%.2f", padding=3)
        ax.invert_yaxis()
        ax.margins(x=0.15)
        ax.set_title(f"{LAYOUT_NAMES[layout]}, {short(speed)} m/s")
    for ax in grid[-1]:
        ax.set_xlabel("relative error at the hidden positions")
    return figure
