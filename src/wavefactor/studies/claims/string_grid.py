"""Claims about the string's γ × λ tables."""

import pandas as pd

from wavefactor.studies.claims.claim import GOOD_ERROR, Finding, Tables, claim, scored_rows


def _grid(tables: Tables, scenario: str) -> pd.DataFrame:
    return scored_rows(tables, "mode_error", "error", scenario=scenario)


def _good_shares(tables: Tables, scenario: str) -> tuple[float, float]:
    """Our share of good cells and the paper's, over the cells that both have."""
    cells = scored_rows(tables, "mode_error", "paper", scenario=scenario)
    return (cells["error"] < GOOD_ERROR).mean(), (cells["paper"] < GOOD_ERROR).mean()


@claim(
    "String: the problem is solved to global optimality at every γ and λ.",
    "proved; no polar given for the tables",
    "Reproduced if every cell is certified or has hit the cap on columns, and 95% are certified; "
    "partly if half are.",
)
def _grid_is_certified(tables: Tables) -> Finding:
    status = scored_rows(tables, "mode_error", "status")["status"]
    found = ", ".join(f"{count} {name}" for name, count in status.value_counts().items())
    share = (status == "certified").mean()
    return found, share >= 0.95 and not (status == "stopped").any(), share >= 0.5


@claim(
    "Undamped string, low noise: a wide range of γ and λ recovers the modes.",
    "most cells have an error of order 0.01 or less",
    f"A cell is good if its error is under {GOOD_ERROR}. Reproduced if our share of good cells "
    "is at least 0.9 of the paper's; partly if at least half of it.",
)
def _wide_range(tables: Tables) -> Finding:
    ours, paper = _good_shares(tables, "undamped_low_noise")
    found = f"{ours:.0%} of cells are good; in the paper's table {paper:.0%}"
    return found, ours >= 0.9 * paper, ours >= 0.5 * paper


@claim(
    "Time-damped string, low noise: the modes are recovered only beyond γ = 1e5.",
    "good cells start at γ = 1e6",
    "Reproduced if the smallest γ with a good cell lies between 1e5 and 1e7; partly if there is "
    "a good cell, but none at the grid's smallest γ.",
)
def _needs_large_gamma(tables: Tables) -> Finding:
    cells = _grid(tables, "time_damped_low_noise")
    good = cells.loc[cells["error"] < GOOD_ERROR, "gamma"]
    if good.empty:
        return "no good cell", False, False
    first = good.min()
    return f"good cells start at γ = {first:g}", 1e5 <= first <= 1e7, first > cells["gamma"].min()


@claim(
    "Time-damped string, low noise: the range of good λ narrows as γ grows.",
    "9 good values of λ at γ = 1e9, 6 at 1e10, none at 1e11",
    "Reproduced if the largest γ has at most half as many good cells as the best γ; partly if "
    "it has fewer.",
)
def _range_narrows(tables: Tables) -> Finding:
    cells = _grid(tables, "time_damped_low_noise")
    counts = (cells["error"] < GOOD_ERROR).groupby(cells["gamma"]).sum()
    most, last = counts.max(), counts.iloc[-1]
    found = f"{most} good values at γ = {counts.idxmax():g}, {last} at {counts.index[-1]:g}"
    return found, most > 0 and last <= most / 2, last < most


@claim(
    "Undamped string, high noise: only a narrow range of γ and λ recovers the modes.",
    "good cells only at γ = 1e7 and λ from 2100",
    "Reproduced if some cells are good, but at most a quarter; partly if at most half.",
)
def _narrow_range(tables: Tables) -> Finding:
    ours, paper = _good_shares(tables, "undamped_high_noise")
    found = f"{ours:.0%} of cells are good; in the paper's table {paper:.0%}"
    return found, 0 < ours <= 0.25, 0 < ours <= 0.5
