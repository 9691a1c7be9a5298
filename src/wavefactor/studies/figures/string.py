"""The string's recovered modes, over the true ones, and every method's error."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavefactor.metrics import match_modes
from wavefactor.studies.experiments.string import SPACE_DAMPED, SUPPLEMENT, TIME_DAMPED
from wavefactor.studies.figures.common import (
    GOOD_STATUSES,
    POSITION,
    Drawings,
    describe,
    literal,
    mark_empty,
    method_colour,
)
from wavefactor.studies.records import Record, Records, Tables

# Each figure's scenarios, and how many modes it shows.
_EXAMPLES = {
    "string_time_damped": (TIME_DAMPED, 4),
    "string_space_damped": (SPACE_DAMPED[:1], 4),
    "string_space_damped_six_modes": (SPACE_DAMPED[1:], 6),
    "string_high_noise": ((SUPPLEMENT,), 4),
}


def drawings(records: Records, tables: Tables) -> Drawings:
    found: Drawings = {}
    for figure, (scenarios, n_shown) in _EXAMPLES.items():
        runs = [
            run
            for name in scenarios
            for run in records["string_examples"]
            if run.row.scenario == name
        ]
        if runs:
            found[figure] = partial(draw_modes, runs, n_shown, _example_name(len(scenarios) > 1))
    if len(table := tables["string_comparison"]):
        found["string_comparison_errors"] = partial(draw_string_comparison, table)
    return found


def _example_name(with_scenario: bool) -> Callable[[pd.Series], str]:
    return lambda row: describe(row, "\n") + (f"\n{row.scenario}" if with_scenario else "")


def draw_modes(runs: list[Record], n_shown: int, name: Callable[[pd.Series], str]) -> Figure:
    """A row for each run; the modes shown are spread evenly from the first to the last."""
    shapes = [run.shapes for run in runs if run.shapes is not None]
    n_modes = min(shape.shape[1] for shape in shapes)
    modes = np.unique(np.linspace(0, n_modes - 1, n_shown).round().astype(int))
    figure = Figure(figsize=(12, 0.9 + 1.15 * len(runs)))
    grid = figure.subplots(len(runs), len(modes), sharex=True, sharey="row", squeeze=False)
    for axes, run, exact in zip(grid, runs, shapes, strict=True):
        matched = match_modes(run.columns[:, : exact.shape[1]], exact).real
        for ax, mode in zip(axes, modes, strict=True):
            _plot_mode(ax, run, matched[:, mode], exact[:, mode])
        axes[0].set_ylabel(name(run.row), rotation=0, ha="right", va="center")
    for top, bottom, mode in zip(grid[0], grid[-1], modes, strict=True):
        top.set_title(f"Mode {mode + 1}")
        bottom.set_xlabel(POSITION)
    figure.align_ylabels(grid[:, 0])
    figure.suptitle("Unit columns in colour, true modes dashed", fontsize=10)
    return figure


def _plot_mode(ax: Axes, run: Record, column: np.ndarray, exact: np.ndarray) -> None:
    if not column.any():
        mark_empty(ax, "failed" if run.row.status == "failed" else "not found")
        return
    ax.plot(run.positions, column, color=method_colour(run.row.method))
    ax.plot(run.positions, exact, "k--", linewidth=0.7)


def draw_string_comparison(table: pd.DataFrame) -> Figure:
    scenarios = table.groupby("scenario", sort=False)
    height = 0.9 + 0.3 * scenarios.size().max()
    figure = Figure(figsize=(2.6 + 2 * len(scenarios), height))
    (axes,) = figure.subplots(1, len(scenarios), sharex=True, sharey=True, squeeze=False)
    for ax, (scenario, rows) in zip(axes, scenarios, strict=True):
        for place, row in enumerate(rows.itertuples()):
            spread, colour = np.nan_to_num(row.std_error), method_colour(row.method)
            ax.errorbar(row.mean_error, place, xerr=spread, fmt="o", color=colour)
            if row.status not in GOOD_STATUSES:
                ax.text(0.02, place - 0.2, row.status, transform=ax.get_yaxis_transform(), size=7)
        ax.set(xscale="log", title=literal(scenario), xlabel="mode error")
        ax.grid(alpha=0.3)
    # A status differs between panels, so it is written in them and left out of the names.
    names = [describe(row) for row in rows.assign(status="ok").itertuples()]
    axes[0].set_yticks(range(len(names)), names)
    axes[0].set_ylim(len(names) - 0.5, -0.8)
    return figure
