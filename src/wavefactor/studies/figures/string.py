"""The string's recovered modes, over the true ones."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavefactor.metrics import match_modes
from wavefactor.studies import plan
from wavefactor.studies.figures.common import POSITION, describe, mark_empty, method_colour
from wavefactor.studies.records import Record
from wavefactor.studies.tables import strongest


def string_drawings(records: list[Record]) -> dict[str, Callable[[], Figure]]:
    def runs(*scenarios: str) -> list[Record]:
        return [run for name in scenarios for run in records if run.label["scenario"] == name]

    ten_modes, six_modes = plan.SPACE_DAMPED_EXAMPLES
    return {
        "string_time_damped": lambda: draw_modes(runs(*plan.TIME_DAMPED_EXAMPLES), 4),
        "string_space_damped": lambda: draw_modes(runs(ten_modes), 4),
        "string_space_damped_six_modes": lambda: draw_modes(runs(six_modes), 6),
        "string_high_noise": lambda: draw_modes(runs(plan.SUPPLEMENT_EXAMPLE), 4),
    }


def draw_modes(runs: list[Record], n_shown: int) -> Figure:
    """A row for each run; the modes shown are spread evenly from the first to the last."""
    shapes = [run.shapes for run in runs if run.shapes is not None]
    n_modes = min(shape.shape[1] for shape in shapes)
    modes = np.unique(np.linspace(0, n_modes - 1, n_shown).round().astype(int))
    figure = Figure(figsize=(12, 0.9 + 1.15 * len(runs)))
    grid = figure.subplots(len(runs), len(modes), sharex=True, sharey="row", squeeze=False)
    several = len({run.label["scenario"] for run in runs}) > 1
    for axes, run, exact in zip(grid, runs, shapes, strict=True):
        matched = match_modes(strongest(run).columns, exact)
        for ax, mode in zip(axes, modes, strict=True):
            _plot_mode(ax, run, matched[:, mode], exact[:, mode])
        name = describe(run, "\n") + (f"\n{run.label['scenario']}" if several else "")
        axes[0].set_ylabel(name, rotation=0, ha="right", va="center")
    for top, bottom, mode in zip(grid[0], grid[-1], modes, strict=True):
        top.set_title(f"Mode {mode + 1}")
        bottom.set_xlabel(POSITION)
    figure.align_ylabels(grid[:, 0])
    figure.suptitle("Unit columns in colour, true modes dashed", fontsize=10)
    return figure


def _plot_mode(ax: Axes, run: Record, column: np.ndarray, exact: np.ndarray) -> None:
    if not column.any():
        mark_empty(ax, "failed" if run.status == "failed" else "not found")
        return
    ax.plot(run.positions, column, color=method_colour(run.method))
    ax.plot(run.positions, exact, "k--", linewidth=0.7)
