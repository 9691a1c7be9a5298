"""Claims about the two-segment line."""

from wavefactor.studies.claims.claim import Finding, NotTested, Tables, claim, scored_rows


def _entropy(tables: Tables, method: str) -> float:
    return scored_rows(tables, "entropy", "mean_entropy", method=method)["mean_entropy"].iloc[0]


@claim(
    "Line: the method separates the two segments better than every baseline.",
    "lowest mean entropy: 0.176, then 0.211 (wave_ksvd)",
    "Reproduced if its mean entropy is the lowest; partly if it is below most baselines'.",
)
def _lowest_entropy(tables: Tables) -> Finding:
    ours = _entropy(tables, "wimf")
    others = scored_rows(tables, "entropy", "mean_entropy").set_index("method")["mean_entropy"]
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
    row = scored_rows(tables, "entropy", "mean_entropy", method="wimf").iloc[0]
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
    rows = scored_rows(tables, "entropy", "mean_entropy").dropna(subset="paper")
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
    ours = scored_rows(tables, "line_map", "mean_entropy", method="wimf")
    first = ours[ours["lam"] == ours["lam"].iloc[0]].set_index(line)["mean_entropy"]
    rows = scored_rows(tables, "line_map", "mean_entropy")
    rivals = rows.query("method not in ['wimf', 'identity']")
    if rivals.empty:
        raise NotTested("a baseline")
    wins = first.lt(rivals.groupby(line)["mean_entropy"].min())
    control = rows.loc[rows["method"] == "identity", "mean_entropy"].max()
    found = f"lowest on {wins.sum()} of {len(wins)} lines at λ = {ours['lam'].iloc[0]:g}"
    return f"{found}; the identity matrix scores {control:.2g}", wins.all(), wins.any()


@claim(
    "Line: a larger γ separates the segments less well.",
    "energy spreads at γ = 500 and 5000",
    "Reproduced if the mean entropy rises with each γ; partly if it ends higher than it starts.",
)
def _entropy_rises(tables: Tables) -> Finding:
    fits = scored_rows(tables, "line_fits", "mean_entropy", method="wimf", gain=1)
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
    fits = scored_rows(tables, "line_fits", "polar", method="wimf")
    certified, polar = fits["status"] == "certified", fits["polar"].max()
    found = f"{certified.sum()} of {len(fits)} certified; the largest polar is {polar:.4f}"
    return found, certified.all(), polar <= 1.1
