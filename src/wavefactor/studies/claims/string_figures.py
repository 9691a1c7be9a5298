"""Claims about the string's figures."""

import pandas as pd

from wavefactor.studies.claims.claim import (
    GOOD_ERROR,
    Finding,
    NotTested,
    Tables,
    claim,
    scored_rows,
)


def _example(tables: Tables, scenario: str, method: str) -> pd.Series:
    return scored_rows(tables, "string_examples", "error", scenario=scenario, method=method).iloc[0]


def _setting(row: pd.Series) -> str:
    return f"γ = {row['gamma']:g}, λ = {row['lam']:g}, {row['status']}"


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
    rows = scored_rows(tables, "string_comparison", "mean_error", scenario="space_damped")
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
