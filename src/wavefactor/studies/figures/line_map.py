"""The method's entropy against its rivals', on other lines than the paper's."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wavefactor.core.style import DIVERGING_COLOURMAP
from wavefactor.studies.experiments.line_map import RIVALS
from wavefactor.studies.figures.common import GOOD_STATUSES, Drawings, describe, short
from wavefactor.studies.records import Records, Tables


def drawings(records: Records, tables: Tables) -> Drawings:
    return {"line_map_entropy": lambda: draw_line_map(tables["line_map"])}


def draw_line_map(table: pd.DataFrame) -> Figure:
    """A cell for each line and method; colour shows the method's lead over its best rival."""
    lines = table.sort_values("lam", kind="stable").groupby(["speed", "impedance_ratio"])
    figure = Figure(figsize=(11, 1.5 + 0.42 * len(lines)))
    ax = figure.subplots()
    leads, names = [], []
    for y, ((speed, ratio), rows) in enumerate(lines):
        rival = rows.loc[rows["method"].isin(RIVALS), "mean_entropy"].min()
        lead = (rival - rows["mean_entropy"]).where(rows["method"] == "wimf")
        for x, (row, margin) in enumerate(zip(rows.itertuples(), lead, strict=True)):
            text = "none" if np.isnan(row.mean_entropy) else f"{row.mean_entropy:.2f}"
            if row.method == "wimf" and row.status != "failed":
                text += f" ({row.n_modes:.0f})"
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
