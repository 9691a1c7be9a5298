"""The γ × λ tables as heat maps, ours beside the paper's."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from wavefactor.core.style import VERMILION
from wavefactor.studies.figures.common import Drawings, literal, mark_empty, short
from wavefactor.studies.records import Records, Tables

PANELS = {"error": "our error", "matched_error": "our matched error", "paper": "the paper's error"}
STATUS_MARKERS = {"capped": "x", "stopped": "+"}
LOWEST, HIGHEST = 1e-8, 30


def drawings(records: Records, tables: Tables) -> Drawings:
    return {
        f"mode_error_maps{reading}": partial(draw_mode_error, table)
        for reading in ("", "_inferred")
        if len(table := tables[f"mode_error{reading}"])
    }


def draw_mode_error(table: pd.DataFrame) -> Figure:
    scenarios = table.groupby("scenario", sort=False)
    figure = Figure(figsize=(12, 0.5 + 3.3 * len(scenarios)))
    grid = figure.subplots(len(scenarios), len(PANELS), sharey=True, squeeze=False)
    markers = {}
    for axes, (scenario, cells) in zip(grid, scenarios, strict=True):
        wide = cells.pivot(index="gamma", columns="lam")
        for ax, (column, name) in zip(axes, PANELS.items(), strict=True):
            values = wide[column].astype(float)
            norm = LogNorm(LOWEST, HIGHEST)
            image = ax.imshow(values.clip(lower=LOWEST), norm=norm, origin="lower", aspect="auto")
            ax.set_xticks(range(values.shape[1]), map(short, values.columns), rotation=90)
            ax.set_yticks(range(values.shape[0]), map(short, values.index))
            ax.set(xlabel="λ", title=f"{literal(scenario)}: {name}")
            if values.isna().all(axis=None):
                mark_empty(ax, "no values")
            else:
                span = f"from {values.min(axis=None):.2g} to {values.max(axis=None):.2g}"
                ax.set_title(f"{ax.get_title()}\n{span}")
            for status, marker in STATUS_MARKERS.items():
                rows, columns = np.nonzero(wide["status"] == status)
                if len(rows) and column != "paper":
                    (markers[status],) = ax.plot(columns, rows, marker, color=VERMILION)
        axes[0].set_ylabel("γ")
    label = "squared error of the unit columns"
    figure.colorbar(image, ax=grid, label=label, extend="both", aspect=15 * len(scenarios))
    if markers:
        names = [f"{status}, so not certified" for status in markers]
        figure.legend(markers.values(), names, loc="outside lower center", ncols=2)
    return figure
