"""Run the solver and the baselines on a user's own file."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import wavefactor
from wavefactor.factorization import sweep
from wavefactor.io.atomic import atomic_path
from wavefactor.paper.baseline_runs import try_baseline
from wavefactor.paper.tables import write_table
from wavefactor.style import plot_style

PLOTTED_COLUMNS = 4


def analyse_dataset(entry: dict[str, Any], algorithm: str, folder: Path) -> None:
    """Write summary.csv, columns.csv and columns.png for one entry of `datasets`."""
    scan = wavefactor.read(
        entry["path"], variable=entry.get("variable"), time_axis=entry.get("time_axis")
    )
    Y, dx = scan.values, entry.get("dx", scan.dx)
    print(f"Read {Y.shape[0]} positions by {Y.shape[1]} times.")
    fits = sweep(
        Y,
        product(_as_list(entry["gamma"]), _as_list(entry["lam"])),
        boundary=entry["boundary"],
        dx=dx or 1.0,
        dt=entry.get("dt", scan.dt) or 1.0,
        tol=entry["tol"],
        max_modes=entry.get("max_modes"),
        algorithm=algorithm,
    )
    rows: list[dict[str, Any]] = []
    columns = {}
    for fit in fits:
        columns[f"wimf gamma={fit.gamma:g} lam={fit.lam:g}"] = fit.D / np.linalg.norm(fit.D, axis=0)
        scores = {name: getattr(fit, name) for name in ("gamma", "lam", "polar", "gap", "status")}
        rows.append({"method": "wimf", "n_modes": fit.D.shape[1], **scores, "reason": ""})
    n_modes = min(max(rows[0]["n_modes"], 1), *Y.shape)
    for method in entry["baselines"]:
        outcome = try_baseline(method, Y, n_modes, seed=0)
        columns[method] = outcome.pop("columns")
        rows.append({"method": method, "n_modes": columns[method].shape[1], **outcome})

    positions = np.arange(len(Y)) * (dx or 1.0)
    shapes = {f"{name} {i + 1}": d for name, D in columns.items() for i, d in enumerate(D.T)}
    write_table(pd.DataFrame(rows), folder / "summary.csv")
    write_table(pd.DataFrame({"position": positions, **shapes}), folder / "columns.csv")
    with plot_style(), atomic_path(folder / "columns.png") as temporary:
        figure = Figure(figsize=(11, 0.5 + 1.6 * len(columns)))
        grid = figure.subplots(len(columns), PLOTTED_COLUMNS, sharex=True, squeeze=False)
        for axes, (name, D), row in zip(grid, columns.items(), rows, strict=True):
            axes[0].set_title(f"{name} ({row['status']})", loc="left")
            for ax, column in zip(axes, D.T, strict=False):
                ax.plot(positions, column.real)
        figure.supxlabel("position (m)" if dx else "position (sample)")
        figure.supylabel("unit column")
        figure.savefig(temporary, format="png")


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
