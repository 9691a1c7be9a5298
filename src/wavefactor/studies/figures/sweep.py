"""One metric of a sweep: curves for one axis, heat maps for two, and panels of them beyond."""

import math
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from wavefactor.core.style import VERMILION
from wavefactor.studies.figures.common import GOOD_STATUSES, literal, mark_empty, method_name, short

Levels = dict[str, list[Any]]
#: For a method, its scores by the levels of each axis and then by seed, and its doubtful cells.
Cubes = dict[str, tuple[np.ma.MaskedArray, np.ndarray]]

_SYMBOLS = {"gamma": "γ", "lam": "λ"}
_DOUBTFUL = "× failed, skipped or not certified"
# A range wider than this factor gets a logarithmic scale.
_WIDE = 30
_MOST_PANELS, _MOST_TICKS, _MOST_PRINTED = 36, 12, 64
_MARKERS = "os^Dv<>"


def draw_sweep(table: pd.DataFrame, axes: list[str], metric: str, title: str) -> Figure:
    """A method that does not take a setting has the same score at each of its values."""
    levels = {axis: _levels(table[axis]) for axis in axes if table[axis].nunique() > 1}
    seeds = {"seed": _levels(table["seed"])}
    cubes = {
        method_name(method): _cube(rows, levels | seeds, metric)
        for method, rows in table.groupby("method", sort=False)
    }
    draw = _draw_points if not levels else _draw_curves if len(levels) == 1 else _draw_maps
    figure = draw(cubes, levels, metric)
    notes = [literal(title)]
    if (n_seeds := len(seeds["seed"])) > 1:
        notes.append(f"mean{'' if len(levels) > 1 else ' and range'} over {n_seeds} seeds")
    if any(doubtful.any() for _, doubtful in cubes.values()):
        notes.append(_DOUBTFUL)
    figure.suptitle("; ".join(notes), fontsize=10)
    return figure


def _levels(column: pd.Series) -> list[Any]:
    values = list(column.dropna().unique())
    return sorted(values) if _are_numbers(values) else values


def _cube(rows: pd.DataFrame, levels: Levels, metric: str) -> tuple[np.ma.MaskedArray, np.ndarray]:
    scores = np.full([len(values) for values in levels.values()], np.nan)
    doubtful = np.zeros(scores.shape, bool)
    for row in rows.to_dict("records"):
        place = tuple(
            slice(None) if pd.isna(row[axis]) else values.index(row[axis])
            for axis, values in levels.items()
        )
        scores[place], doubtful[place] = row[metric], row["status"] not in GOOD_STATUSES
    return np.ma.masked_invalid(scores), np.asarray(doubtful.any(axis=-1))


def _draw_points(cubes: Cubes, levels: Levels, metric: str) -> Figure:
    figure = Figure(figsize=(7, 1.2 + 0.35 * len(cubes)))
    ax = figure.subplots()
    for place, (scores, doubtful) in enumerate(cubes.values()):
        if scores.count():
            (point,) = ax.plot(scores.mean(), place, "x" if doubtful else "o")
            ax.hlines(place, scores.min(), scores.max(), color=point.get_color())
        else:
            ax.text(0.01, place, "no score", transform=ax.get_yaxis_transform(), va="center")
    ax.set_yticks(range(len(cubes)), cubes)
    ax.set(xlabel=metric, ylim=(len(cubes) - 0.5, -0.5), xscale=_scale(_all_scores(cubes)))
    return figure


def _draw_curves(cubes: Cubes, levels: Levels, metric: str) -> Figure:
    ((axis, values),) = levels.items()
    figure = Figure(figsize=(8, 3.8))
    ax = figure.subplots()
    # Zero has no place on a logarithmic scale, so such values are set out evenly, as names are.
    if _are_numbers(values) and _scale(np.array(values)) == _scale(np.setdiff1d(values, 0)):
        x = np.array(values, float)
        ax.set_xscale(_scale(x))
    else:
        x = np.arange(len(values))
        ax.set_xticks(*_ticks(values), rotation=30 * (max(map(len, map(_text, values))) > 8))
    lines = []
    for number, (scores, doubtful) in enumerate(cubes.values()):
        mean, marker = scores.mean(axis=-1), _MARKERS[number % len(_MARKERS)]
        lines += ax.plot(x, mean, marker=marker, markersize=3)
        band: dict[str, Any] = {"color": lines[-1].get_color(), "alpha": 0.2, "linewidth": 0}
        ax.fill_between(x, scores.min(axis=-1), scores.max(axis=-1), **band)
        ax.plot(x[doubtful], mean[doubtful], "x", color=band["color"], markersize=8)
        unscored = x[doubtful & np.ma.getmaskarray(mean)]
        ax.plot(
            unscored,
            0.02 + 0 * unscored,
            "x",
            color=band["color"],
            transform=ax.get_xaxis_transform(),
        )
    ax.set(xlabel=_SYMBOLS.get(axis, axis), ylabel=metric, yscale=_scale(_all_scores(cubes)))
    figure.legend(lines, cubes, loc="outside right center")
    return figure


def _draw_maps(cubes: Cubes, levels: Levels, metric: str) -> Figure:
    (y_axis, ys), (x_axis, xs), *others = levels.items()
    panels = list(product(np.ndindex(*(len(values) for _, values in others)), cubes))
    n_columns = len(cubes) if len(cubes) > 1 else min(len(panels), 3)
    n_rows = min(math.ceil(len(panels) / n_columns), max(_MOST_PANELS // n_columns, 1))
    width, height = 1.6 + 0.5 * min(len(xs), 8), 1.2 + 0.27 * min(len(ys), 10)
    figure = Figure(figsize=(max(width * n_columns, 4.5) + 1.2, height * n_rows + 0.6))
    grid = figure.subplots(n_rows, n_columns, squeeze=False)
    scores = _all_scores(cubes)
    norm = (LogNorm if _scale(scores) == "log" else Normalize)()
    norm.autoscale(scores if scores.size else [0, 1])
    for ax, (index, method) in zip(grid.flat, panels, strict=False):
        scores, doubtful = (part[:, :, *index] for part in cubes[method])
        image = _draw_map(ax, scores.mean(axis=-1), doubtful, norm)
        fixed = [
            f"{_SYMBOLS.get(axis, axis)} = {_text(values[i])}"
            for (axis, values), i in zip(others, index, strict=True)
        ]
        ax.set_xticks(*_ticks(xs), rotation=90 * (len(xs) > 6 or not _are_numbers(xs)))
        ax.set_yticks(*_ticks(ys))
        ax.set(xlabel=_SYMBOLS.get(x_axis, x_axis), ylabel=_SYMBOLS.get(y_axis, y_axis))
        ax.set_title("\n".join([method, *fixed]))
    for ax in grid.flat[len(panels) :]:
        ax.set_axis_off()
    if len(panels) > grid.size:
        figure.supxlabel(f"The first {grid.size} of {len(panels)} panels; the table has them all.")
    figure.colorbar(image, ax=grid, label=metric, aspect=15 * n_rows)
    return figure


def _draw_map(ax: Axes, means: np.ma.MaskedArray, doubtful: np.ndarray, norm: Normalize) -> Any:
    image = ax.imshow(means, norm=norm, origin="lower", aspect="auto")
    if not means.count():
        mark_empty(ax, "no scores")
    elif means.size <= _MOST_PRINTED:
        for (y, x), mean in np.ma.ndenumerate(means):
            colour = "black" if norm(mean) > 0.6 else "white"
            ax.text(
                x,
                y,
                f"{mean:.3g}" if mean >= 100 else f"{mean:.2g}",
                ha="center",
                va="center",
                color=colour,
                size=7,
            )
    rows, columns = np.nonzero(doubtful)
    ax.plot(
        columns + 0.35, rows + 0.25, "x", color=VERMILION, markersize=4, scalex=False, scaley=False
    )
    return image


def _all_scores(cubes: Cubes) -> np.ndarray:
    return np.concatenate([np.ma.compressed(scores.mean(axis=-1)) for scores, _ in cubes.values()])


def _scale(values: np.ndarray) -> str:
    return "log" if values.size and 0 < _WIDE * values.min() < values.max() else "linear"


def _are_numbers(values: list[Any]) -> bool:
    return not any(isinstance(value, str) or np.isinf(value) for value in values)


def _ticks(values: list[Any]) -> tuple[range, list[str]]:
    places = range(0, len(values), math.ceil(len(values) / _MOST_TICKS))
    return places, [_text(values[place]) for place in places]


def _text(value: Any) -> str:
    if isinstance(value, str):
        return literal(value if len(value) <= 40 else f"{value[:39]}…")
    return short(value) if value >= 1e4 else f"{value:.4g}"
