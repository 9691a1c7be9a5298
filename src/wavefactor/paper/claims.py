"""Each checkable claim of the paper, with the rule that turns our tables into its verdict."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

Tables = dict[str, pd.DataFrame]
# What we found, whether the claim holds in full, and whether it holds in part.
Finding = tuple[str, bool, bool]

# The paper accepts a mode error "of the order of 0.01"; its best noisy cell, 0.063, counts.
GOOD_ERROR = 0.1


class NotTested(Exception):
    """The config left out an experiment that the claim needs, or a method failed."""


@dataclass(frozen=True)
class Claim:
    claim: str
    paper: str
    rule: str
    check: Callable[[Tables], Finding]


CLAIMS: list[Claim] = []


def claims_table(tables: Tables) -> pd.DataFrame:
    """Judge every claim. The verdict is reproduced, partly, not reproduced or not tested."""
    rows = []
    for entry in CLAIMS:
        try:
            ours, fully, partly = entry.check(tables)
            verdict = "reproduced" if fully else "partly" if partly else "not reproduced"
        except NotTested as missing:
            ours, verdict = f"needs {missing}", "not tested"
        rows.append((entry.claim, entry.paper, ours, verdict, entry.rule))
    return pd.DataFrame(rows, columns=["claim", "paper", "ours", "verdict", "rule"])


def claim(text: str, paper: str, rule: str) -> Callable[[Callable[[Tables], Finding]], None]:
    return lambda check: CLAIMS.append(Claim(text, paper, rule, check))


def _rows(tables: Tables, name: str, score: str, **where: object) -> pd.DataFrame:
    """The rows of a table that have this score and match `where`; there is at least one."""
    table = tables[name].dropna(subset=score)
    for column, value in where.items():
        table = table[table[column] == value]
    if table.empty:
        raise NotTested(f"a row of {name}.csv for {', '.join(map(str, where.values())) or score}")
    return table


def _entropy(tables: Tables, method: str) -> float:
    return _rows(tables, "entropy", "mean_entropy", method=method)["mean_entropy"].iloc[0]


def _grid(tables: Tables, scenario: str) -> pd.DataFrame:
    return _rows(tables, "mode_error", "error", scenario=scenario)


def _example(tables: Tables, scenario: str, method: str) -> pd.Series:
    return _rows(tables, "string_examples", "error", scenario=scenario, method=method).iloc[0]


def _good_shares(tables: Tables, scenario: str) -> tuple[float, float]:
    """Our share of good cells and the paper's, over the cells that both have."""
    cells = _rows(tables, "mode_error", "paper", scenario=scenario)
    return (cells["error"] < GOOD_ERROR).mean(), (cells["paper"] < GOOD_ERROR).mean()


def _setting(row: pd.Series) -> str:
    return f"γ = {row['gamma']:g}, λ = {row['lam']:g}, {row['status']}"


@claim(
    "Line: the method separates the two segments better than every baseline.",
    "lowest mean entropy: 0.176, then 0.211 (wave_ksvd)",
    "Reproduced if its mean entropy is the lowest; partly if it is below most baselines'.",
)
def _lowest_entropy(tables: Tables) -> Finding:
    ours = _entropy(tables, "wimf")
    others = _rows(tables, "entropy", "mean_entropy").set_index("method")["mean_entropy"]
    others = others.drop("wimf")
    if others.empty:
        raise NotTested("a baseline")
    beaten = others > ours
    found = f"{ours:.3f}, below {beaten.sum()} of {len(others)} baselines"
    found += f"; the best of them has {others.min():.3f} ({others.idxmin()})"
    return found, beaten.all(), beaten.mean() > 0.5


@claim(
    "Line: the method's mean entropy is 0.176.",
    "0.176",
    "Reproduced if ours is at most 1.2 times the paper's; partly if at most twice.",
)
def _entropy_value(tables: Tables) -> Finding:
    row = _rows(tables, "entropy", "mean_entropy", method="wimf").iloc[0]
    ratio = row["mean_entropy"] / row["paper"]
    return f"{row['mean_entropy']:.3f} ({row['status']})", ratio <= 1.2, ratio <= 2


@claim(
    "Line: low-rank factorization mixes the segments far more than the method does.",
    "mean entropy 0.531 against 0.176",
    "Reproduced if low rank's mean entropy is at least twice the method's; partly if it is higher.",
)
def _low_rank_mixes(tables: Tables) -> Finding:
    ours, low_rank = _entropy(tables, "wimf"), _entropy(tables, "low_rank")
    return f"{low_rank:.3f} against {ours:.3f}", low_rank >= 2 * ours, low_rank > ours


@claim(
    "Line: the seven methods rank as in the paper's table.",
    "wimf, wave_ksvd, dmd, ica, low_rank and pca, eemd",
    "Reproduced if the rank correlation with the paper is at least 0.8; partly if at least 0.4.",
)
def _ranking(tables: Tables) -> Finding:
    rows = _rows(tables, "entropy", "mean_entropy").dropna(subset="paper")
    if len(rows) < 3:
        raise NotTested("three of the paper's methods")
    # Rounded as in the paper, so that low rank and PCA tie.
    ours = rows["mean_entropy"].round(3)
    correlation = ours.corr(rows["paper"], method="spearman")
    order = ", ".join(rows.loc[ours.sort_values(kind="stable").index, "method"])
    return f"{order}; correlation {correlation:.2f}", correlation >= 0.8, correlation >= 0.4


@claim(
    "Line: the method isolates distinct materials, on other lines too.",
    "shown on one line",
    "At the map's first λ: reproduced if it has a lower entropy than PCA and both forms of ICA "
    "on every line; partly if on some.",
)
def _other_lines(tables: Tables) -> Finding:
    line = ["speed", "impedance_ratio"]
    ours = _rows(tables, "line_map", "mean_entropy", method="wimf")
    first = ours[ours["lam"] == ours["lam"].iloc[0]].set_index(line)["mean_entropy"]
    rivals = _rows(tables, "line_map", "mean_entropy").query("method not in ['wimf', 'identity']")
    wins = first.lt(rivals.groupby(line)["mean_entropy"].min())
    control = _rows(tables, "line_map", "mean_entropy", method="identity")["mean_entropy"].max()
    found = f"lowest on {wins.sum()} of {len(wins)} lines at λ = {ours['lam'].iloc[0]:g}"
    return f"{found}; the identity matrix scores {control:.2g}", wins.all(), wins.any()


@claim(
    "Line: a larger γ separates the segments less well.",
    "energy spreads at γ = 500 and 5000",
    "Reproduced if the mean entropy rises with each γ; partly if it ends higher than it starts.",
)
def _entropy_rises(tables: Tables) -> Finding:
    fits = _rows(tables, "line_fits", "mean_entropy", method="wimf", gain=1)
    fits = fits[fits["lam"] == fits["lam"].iloc[0]].drop_duplicates("gamma")
    entropy = fits.set_index("gamma")["mean_entropy"].sort_index()
    if len(entropy) < 2:
        raise NotTested("two values in line.gamma")
    found = ", ".join(f"{value:.3f} at γ = {gamma:g}" for gamma, value in entropy.items())
    return found, (entropy.diff().dropna() > 0).all(), entropy.iloc[-1] > entropy.iloc[0]


@claim(
    "Line: the polar falls to 1, which certifies the global optimum.",
    "reaches 1 for each λ; runs often stop at 1.1",
    "Reproduced if every fit of the line is certified; partly if every polar is at most 1.1.",
)
def _line_converges(tables: Tables) -> Finding:
    fits = _rows(tables, "line_fits", "polar", method="wimf")
    certified, polar = fits["status"] == "certified", fits["polar"].max()
    found = f"{certified.sum()} of {len(fits)} certified; the largest polar is {polar:.4f}"
    return found, certified.all(), polar <= 1.1


@claim(
    "Sparse line: one column picks out the middle material.",
    "one of 8 columns is active between 0.45 and 0.55 m",
    "At the first speed and γ: reproduced if exactly one of the 8 strongest columns has most of "
    "its energy in the window, and none has on a uniform line; partly if at any speed and γ "
    "some column has, and none on the uniform line.",
)
def _finds_middle(tables: Tables) -> Finding:
    layered, uniform = (
        _rows(tables, "sparse_line", "fill_error", method="wimf", layout=layout).set_index(
            ["speed", "gamma"]
        )["columns_in_window"]
        for layout in ("three_segment", "uniform")
    )
    detected = (layered > 0) & (uniform == 0)
    found = f"{layered.iloc[0]} in the window, and {uniform.iloc[0]} on the uniform line"
    found += f"; told apart in {detected.sum()} of {len(detected)} settings"
    return found, layered.iloc[0] == 1 and uniform.iloc[0] == 0, detected.any()


@claim(
    "Sparse line: the method fills in the field between the sensors.",
    "filled in appropriately; no error given",
    "At the first speed and γ: reproduced if the relative error is under 0.5 and under linear "
    "interpolation's; partly if that holds at any speed and γ.",
)
def _fills_in(tables: Tables) -> Finding:
    ours, linear = (
        _rows(tables, "sparse_line", "fill_error", method=method, layout="three_segment")
        for method in ("wimf", "linear")
    )
    rival = ours["speed"].map(linear.set_index("speed")["fill_error"])
    good = ours["fill_error"] < rival.clip(upper=0.5)
    found = f"error {ours['fill_error'].iloc[0]:.2f}, against {rival.iloc[0]:.2f} for linear"
    found += f" interpolation; good in {good.sum()} of {len(good)} settings"
    return found, good.iloc[0], good.any()


@claim(
    "Sparse line: low-rank completion cannot fill in a position that is never observed.",
    "cannot be completed",
    "Reproduced if its relative error is at least 0.99 on every line; partly if at least 0.5.",
)
def _low_rank_cannot_fill(tables: Tables) -> Finding:
    error = _rows(tables, "sparse_line", "fill_error", method="low_rank")["fill_error"].min()
    return f"the smallest error is {error:.3f}", error >= 0.99, error >= 0.5


@claim(
    "String: the problem is solved to global optimality at every γ and λ.",
    "proved; no polar given for the tables",
    "Reproduced if every cell is certified or has hit the cap on columns, and 95% are certified; "
    "partly if half are.",
)
def _grid_is_certified(tables: Tables) -> Finding:
    status = _rows(tables, "mode_error", "status")["status"]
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


@claim(
    "Time-damped string: the modes are recovered exactly under heavy noise.",
    "exactly recovered at γ = 1e9, λ = 200",
    f"At the first setting: reproduced if the error of all columns is under {GOOD_ERROR}; partly "
    "if that of the strongest is.",
)
def _exact_recovery(tables: Tables) -> Finding:
    row = _example(tables, "time_damped_high_noise", "wimf")
    found = f"error {row['error']:.3g} over {row['n_modes']} columns, and "
    found += f"{row['strongest_error']:.2g} over the strongest ({_setting(row)})"
    return found, row["error"] < GOOD_ERROR, row["strongest_error"] < GOOD_ERROR


@claim(
    "Time-damped string: low-rank factorization misses the sinusoids even without noise.",
    "its columns change in amplitude over space",
    f"Reproduced if low rank's error is at least {GOOD_ERROR} and the method's is less; partly "
    "if low rank's is the larger.",
)
def _low_rank_misses(tables: Tables) -> Finding:
    ours, low_rank = (
        _example(tables, "time_damped_no_noise", method)["strongest_error"]
        for method in ("wimf", "low_rank")
    )
    found = f"error {low_rank:.2g} against the method's {ours:.2g}"
    return found, ours < GOOD_ERROR <= low_rank, ours < low_rank


@claim(
    "Space-damped string: the method recovers the modes more cleanly than every baseline.",
    "much cleaner at γ = 1e9, λ = 200; judged by eye",
    "Reproduced if its mean error over the seeds is the lowest at the first setting; partly if "
    "at another.",
)
def _space_damped_best(tables: Tables) -> Finding:
    rows = _rows(tables, "string_comparison", "mean_error", scenario="space_damped")
    ours, others = rows[rows["gamma"].notna()], rows[rows["gamma"].isna()]
    if others.empty:
        raise NotTested("a baseline")
    first, best = ours.iloc[0], ours.loc[ours["mean_error"].idxmin()]
    rival = others.loc[others["mean_error"].idxmin()]
    found = f"error {first['mean_error']:.2g} ({_setting(first)}), at best "
    found += f"{best['mean_error']:.2g} ({_setting(best)}); the best baseline has "
    found += f"{rival['mean_error']:.2g} ({rival['method']})"
    wins = ours["mean_error"] < rival["mean_error"]
    return found, wins.iloc[0], wins.any()


@claim(
    "Undamped string, high noise: the method's columns are free of noise, low rank's are not.",
    "error 0.063 at γ = 1e7, λ = 2200; low rank is not always decipherable",
    f"Reproduced if the method's error is under {GOOD_ERROR} and low rank's is not; partly if "
    "the method's is the smaller.",
)
def _denoises(tables: Tables) -> Finding:
    ours, low_rank = (
        _example(tables, "undamped_high_noise", method)["error"] for method in ("wimf", "low_rank")
    )
    found = f"error {ours:.2g} against low rank's {low_rank:.2g}"
    return found, ours < GOOD_ERROR <= low_rank, ours < low_rank
