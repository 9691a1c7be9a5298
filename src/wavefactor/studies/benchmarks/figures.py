"""The plots of the benchmarks that have one."""

import pandas as pd
from matplotlib.figure import Figure


def scaling(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(9, 3))
    panels = figure.subplots(1, 3, sharey=True)
    names = table["method"] + table["gamma"].map(", γ = {:.0e}".format, "ignore").fillna("")
    for ax, (axis, rows) in zip(panels, table.groupby("axis", sort=False), strict=True):
        for name, curve in rows.groupby(names, sort=False):
            ax.loglog(curve["size"], curve["seconds"], "o-", markersize=3, label=name)
        ax.set_xticks(rows["size"].unique(), rows["size"].unique())
        ax.set_xticks([], minor=True)
        ax.set_xlabel(f"number of {axis.removeprefix('n_')}")
    panels[0].set_ylabel("processor time (s)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def lam(table: pd.DataFrame) -> Figure:
    figure, fits = Figure(figsize=(9, 3.4)), table.dropna(subset="lam_share")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for ax, (name, rows) in zip(panels, fits.groupby("case", sort=False), strict=True):
        for boundary, curve in rows.groupby("boundary"):
            label = "open ends" if boundary == "open" else "fixed ends"
            (line,) = ax.loglog(curve["lam_share"], curve["ratio"], "o-", markersize=3, label=label)
            for share in curve["lam_share"][curve["ratio"].isna()]:
                ax.plot(
                    share, 0.97, "^", color=line.get_color(), transform=ax.get_xaxis_transform()
                )
        ax.set(title=f"{name}, γ = {rows['gamma'].iloc[0]:g}", xlabel="λ / ‖Y‖₂")
    panels[0].set_ylabel("time, in thin SVDs (▲ over a minute)")
    panels[0].legend()
    return figure


FIGURES = {"scaling": scaling, "lam": lam}
