"""The two-segment line: its columns, their energies, and the solver's progress."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wavefactor.core.scan import time_step_of
from wavefactor.core.style import DIVERGING_COLOURMAP, GREY, VERMILION
from wavefactor.metrics import partitioned_energy
from wavefactor.studies.data.line import make_case
from wavefactor.studies.figures.common import (
    GOOD_STATUSES,
    POSITION,
    Drawings,
    describe,
    mark_edges,
    mark_empty,
    method_colour,
    method_name,
    plot_energy,
)
from wavefactor.studies.figures.diagrams import draw_band_pass
from wavefactor.studies.records import Record, Records, Tables
from wavefactor.studies.scores import regions_between
from wavefactor.studies.study import Row


def drawings(records: Records, tables: Tables) -> Drawings:
    fits = records["line_fits"]
    main = fits[0].row
    *by_gamma, low_rank = [
        fit for fit in fits if (fit.row.part, fit.row.lam) == (main.part, main.lam)
    ]
    convergence = [fit for fit in fits if fit.row.part == "convergence"]
    return {
        "band_pass": draw_band_pass,
        "line_snapshot": lambda: draw_snapshot(fits[0].data),
        "line_columns": lambda: draw_columns([by_gamma[0], low_rank]),
        "line_gamma": lambda: draw_columns(by_gamma),
        "line_convergence": lambda: draw_convergence(convergence),
        "line_entropy": lambda: draw_entropy(tables["entropy"]),
    }


def draw_snapshot(data: Row) -> Figure:
    line = make_case(**{key: value for key, value in data.items() if key != "source"})
    figure = Figure(figsize=(10, 3.2))
    snapshot, field = figure.subplots(1, 2)
    Y, positions, step = line.scan.values, line.positions, time_step_of(line.scan) * 1e6
    joint = np.argmin(np.abs(positions - line.joints[0]))
    sample = np.argmax(np.abs(Y[joint]))
    snapshot.plot(positions, Y[:, sample])
    title = f"At {sample * step:.3g} µs, as the pulse crosses the joint"
    snapshot.set(xlabel=POSITION, ylabel="voltage (V)", title=title)
    limit = np.quantile(np.abs(Y), 0.99)
    image = field.imshow(
        Y.T,
        origin="lower",
        aspect="auto",
        extent=(positions[0], positions[-1], 0, Y.shape[1] * step),
        cmap=DIVERGING_COLOURMAP,
        vmin=-limit,
        vmax=limit,
    )
    field.set(xlabel=POSITION, ylabel="time (µs)", title="The whole record")
    figure.colorbar(image, label="voltage (V)", extend="both")
    for ax in (snapshot, field):
        mark_edges(ax, line.joints)
    return figure


def draw_columns(fits: list[Record]) -> Figure:
    """A row for each fit: two of its columns, and where its strongest have their energy."""
    figure = Figure(figsize=(11, 0.3 + 2.5 * len(fits)))
    for row, fit in zip(figure.subfigures(len(fits), squeeze=False).flat, fits, strict=True):
        row.suptitle(describe(fit.row), x=0.01, ha="left", fontsize=10, fontweight="bold")
        _draw_fit(row.subplots(1, 3), fit)
    return figure


def _draw_fit(axes: np.ndarray, fit: Record) -> None:
    first, last, energy = axes
    if fit.columns.size == 0:
        for ax in axes:
            mark_empty(ax)
        return
    columns = fit.unit_columns[:, : fit.data["n_columns"]]
    shares = partitioned_energy(columns, regions_between(fit.positions, fit.joints))
    # One rule for every method, so that no example is picked by eye.
    for ax, segment in ((first, 0), (last, len(shares) - 1)):
        index = int(np.argmax(shares[segment] > 0.5))
        if shares[segment, index] <= 0.5:
            index = int(np.argmax(shares[segment]))
        ax.plot(
            fit.positions, columns[:, index], color=method_colour(fit.row.method), linewidth=0.9
        )
        title = f"Column {index + 1}: {shares[segment, index]:.0%} in segment {segment + 1}"
        ax.set(xlabel=POSITION, ylabel="unit column", title=title)
        mark_edges(ax, fit.joints)
    names = [f"segment {index + 1}" for index in range(len(shares))]
    plot_energy(energy, shares[:, np.argsort(-shares[0], kind="stable")], names)
    energy.set(
        xlabel=f"{columns.shape[1]} strongest columns, sorted by share",
        title=f"Mean entropy {fit.row.mean_entropy:.3f}",
    )


def draw_convergence(fits: list[Record]) -> Figure:
    figure = Figure(figsize=(11, 0.6 + 1.8 * len(fits)))
    grid = figure.subplots(len(fits), 3, squeeze=False)
    for (objective, change, polar), fit in zip(grid, fits, strict=True):
        history = pd.DataFrame(
            fit.history, columns=["iteration", "objective", "polar"], dtype=float
        ).set_index("iteration")
        style = {"marker": "o", "markersize": 3}
        objective.plot(history["objective"], **style)
        objective.set(ylabel="objective (V²)")
        objective.set_title(describe(fit.row), loc="left")
        fall = -history["objective"].diff()
        change.plot(fall.where(fall > 0), **style)
        change.set(ylabel="fall in objective (V²)", yscale="log" if (fall > 0).any() else "linear")
        polar.plot(history["polar"] - 1, **style)
        polar.set_yscale("symlog", linthresh=1e-3)
        polar.set(ylabel="polar − 1")
        polar.axhline(0, color=GREY, linestyle="--", linewidth=0.8)
        for ax in (change, polar):
            ax.sharex(objective)
        objective.xaxis.set_major_locator(MaxNLocator(integer=True))
    for ax in grid[-1]:
        ax.set_xlabel("pass of the outer loop")
    figure.suptitle(f"The line's field multiplied by {fits[0].row.gain:g}", fontsize=10)
    return figure


def draw_entropy(entropy: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(9, 3.2))
    ax = figure.subplots()
    places = np.arange(len(entropy))
    for offset, column, name, colour in (
        (-0.2, "mean_entropy", "ours", VERMILION),
        (0.2, "paper", "the paper's", GREY),
    ):
        bars = ax.bar(places + offset, entropy[column], 0.4, color=colour, label=name)
        ax.bar_label(bars, fmt="%.3f", fontsize=8)
    names = [
        method_name(row.method) + ("" if row.status in GOOD_STATUSES else f"\n{row.status}")
        for row in entropy.itertuples()
    ]
    ax.set_xticks(places, names)
    ax.set(ylabel="mean entropy (bits)", xlim=(-0.6, len(entropy) - 0.4))
    ax.margins(y=0.1)
    figure.legend(loc="outside upper right", ncols=2)
    return figure
