"""Time the certified fit beside its peers, and write results/benchmarks/.

Name some studies on the command line to run those alone. All of them take about 40 minutes.
"""

import argparse
import tempfile
from pathlib import Path

import cases
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from measure import measure

from wavefactor.core.atomic import atomic_path
from wavefactor.core.style import plot_style

OUT = Path("results/benchmarks")


def compare(case, *entries, peer="thin SVD", **labels):
    """A row for each (method, options), with its time over the peer's on the same case."""
    rows = [
        {"case": case.name, "shape": " × ".join(map(str, case.shape)), **labels}
        | {"method": method, **options, **measure(method, options, case)}
        for method, options in entries
    ]
    peer_seconds = next((row["seconds"] for row in rows if row["method"] == peer), np.nan)
    return [
        row | {"peer": peer, "ratio": row.get("seconds", np.nan) / peer_seconds} for row in rows
    ]


def ours(gamma, lam, method="wavefactor"):
    return method, {"gamma": gamma, "lam": lam}


def lam_for(case):
    """λ = 1000 at 1000 × 4000, kept in step with the noise's largest singular value."""
    return round(1000 * np.sqrt(case.shape).sum() / np.sqrt([1000, 4000]).sum(), 1)


def string_study(folder):
    peers = [(name, {}) for name in ("thin SVD", "YYᵀ", "PCA", "FastICA", "DMD")]
    gammas = [ours(10.0**exponent, 1000) for exponent in range(1, 13)]
    return compare(cases.string(folder), *peers, *gammas, ours(1e9, 200))


def line_study(folder):
    return compare(cases.line(folder), ("thin SVD", {}), ours(50, 0.6))


def defaults_study(folder):
    fit = ("wavefactor, defaults", {})
    rows = compare(cases.string(folder), ("thin SVD", {}), fit)
    return rows + compare(cases.membrane(folder), ("thin SVD", {"n_modes": 12}), fit)


def scaling_study(folder):
    sizes = {
        "n_positions": (250, 500, 1000, 2000, 4000, 10000),
        "n_times": (1000, 4000, 12000, 40000),
        "n_modes": (5, 10, 20, 40, 80),
    }
    rows = []
    for axis, values in sizes.items():
        for value in values:
            # Damping would sink the higher of many modes under λ.
            damping = "none" if axis == "n_modes" else "time"
            case = cases.string(folder, damping=damping, **{axis: value})
            count = {"n_modes": case.shapes.shape[1]}
            fits = [ours(gamma, lam_for(case)) for gamma in (1e3, 1e9)]
            rows += compare(case, ("thin SVD", count), ("PCA", count), *fits, axis=axis, size=value)
    return rows


def mapped_study(folder):
    return compare(cases.mapped_string(folder), ours(1e9, 10000), peer="wavefactor")


def printed_study(folder):
    """At γ = 10, where the printed algorithm is at its best, on strings of growing size."""
    rows = []
    for size in (125, 250, 500, 1000, 2000):
        case = cases.string(folder, size, 4 * size)
        pair = ours(10, size), ours(10, size, "printed algorithm")
        rows += compare(case, *pair, peer="wavefactor")
        if rows[-1]["status"] == "over time":
            break
    return rows


def cvxpy_study(folder):
    case = cases.string(folder, 30, 120, n_modes=3)
    return compare(case, ours(1e3, 60), ours(1e3, 60, "cvxpy"), peer="wavefactor")


def draw_scaling(table):
    with plot_style(), atomic_path(OUT / "scaling.png") as path:
        figure = Figure(figsize=(9, 3))
        panels = figure.subplots(1, 3, sharey=True)
        names = table["method"] + table["gamma"].map(", γ = {:.0e}".format, "ignore").fillna("")
        for axes, (axis, rows) in zip(panels, table.groupby("axis", sort=False), strict=True):
            for name, curve in rows.groupby(names, sort=False):
                axes.loglog(curve["size"], curve["seconds"], "o-", markersize=3, label=name)
            sizes = rows["size"].unique()
            axes.set_xticks(sizes, sizes)
            axes.set_xticks([], minor=True)
            axes.set_xlabel(f"number of {axis.removeprefix('n_')}")
        panels[0].set_ylabel("processor time (s)")
        panels[-1].legend()
        figure.savefig(path)


STUDIES = {
    "string": string_study,
    "line": line_study,
    "defaults": defaults_study,
    "scaling": scaling_study,
    "mapped": mapped_study,
    "cvxpy": cvxpy_study,
    "printed": printed_study,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"some of: {', '.join(STUDIES)}")
    names = parser.parse_args().studies or list(STUDIES)
    if unknown := set(names) - set(STUDIES):
        parser.error(f"unknown study {unknown.pop()!r}; choose from {', '.join(STUDIES)}")
    OUT.mkdir(parents=True, exist_ok=True)
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            table = pd.DataFrame(STUDIES[name](Path(folder)))
        with atomic_path(OUT / f"{name}.csv") as path:
            table.to_csv(path, index=False, float_format="%.6g")
        print(
            f"\n{name}\n{table.to_string(index=False, na_rep='', float_format='%.4g')}", flush=True
        )
        if name == "scaling":
            draw_scaling(table)


if __name__ == "__main__":
    main()
