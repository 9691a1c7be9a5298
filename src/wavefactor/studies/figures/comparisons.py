"""The method against the baselines beyond the paper's own cases."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wavefactor.core.style import DIVERGING_COLOURMAP
from wavefactor.studies.figures.common import GOOD_STATUSES, describe, literal, method_colour, short
from wavefactor.studies.plan import MAP_BASELINES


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


def draw_line_map(table: pd.DataFrame) -> Figure:
    """A cell for each line and method; colour shows the method's lead over its best rival."""
    lines = table.sort_values("lam", kind="stable").groupby(["speed", "impedance_ratio"])
    figure = Figure(figsize=(11, 1.5 + 0.42 * len(lines)))
    ax = figure.subplots()
    leads, names = [], []
    for y, ((speed, ratio), rows) in enumerate(lines):
        rival = rows.loc[rows["method"].isin(MAP_BASELINES), "mean_entropy"].min()
        lead = (rival - rows["mean_entropy"]).where(rows["method"] == "wimf")
        for x, (row, margin) in enumerate(zip(rows.itertuples(), lead, strict=True)):
            text = "none" if np.isnan(row.mean_entropy) else f"{row.mean_entropy:.2f}"
            if row.method == "wimf":
                text += f" ({row.n_modes})"
            if row.status not in GOOD_STATUSES:
                text += f"\n{row.status}"
            colour = "white" if abs(margin) > 0.3 else "black"
            ax.text(x, y, text, ha="center", va="center", color=colour)
        leads.append(lead.to_numpy())
        names.append(f"{short(speed)} m/s, ratio {ratio:g}")
    image = ax.imshow(leads, cmap=DIVERGING_COLOURMAP, vmin=-0.5, vmax=0.5, aspect="auto")
    methods = [describe(row, "\n") for row in rows.assign(status="ok").itertuples()]
    ax.set_xticks(range(len(methods)), methods)
    ax.set_yticks(range(len(names)), names)
    ax.set(ylabel="first segment's speed,\nimpedance ratio")
    ax.set_title("Mean entropy in bits (number of columns); red where the method is ahead")
    figure.colorbar(image, label="lead over PCA and ICA (bits)", extend="both")
    return figure
