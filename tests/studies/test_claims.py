import numpy as np
import pandas as pd
import pytest

from wavefactor.studies.claims import claims_table

NAN = np.nan


def frame(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


@pytest.fixture
def config(load):
    return load()


@pytest.fixture
def tables():
    made = made_up_tables()
    made = {
        name: table.assign(status=table.get("status", "ok"), reason=NAN)
        for name, table in made.items()
    }
    inferred = {f"{name}_inferred": table.copy() for name, table in made.items()}
    papers = {f"paper_{name}": made[name].copy() for name in ("entropy", "mode_error")}
    return made | inferred | papers


def made_up_tables():
    """Every claim holds in these."""
    entropy = {"wimf": 0.1, "dmd": 0.4, "low_rank": 0.5, "eemd": 0.6}
    entropy |= {"wave_ksvd": 0.3, "ica": 0.46, "ica_spatial": 0.47, "pca": 0.51}
    grids = {
        "undamped_low_noise": [0.01, 0.01, 0.01, 0.01],
        "time_damped_low_noise": [0.3, 0.01, 0.01, 3],
        "undamped_high_noise": [20, 0.01, 3, 6],
    }
    return {
        "entropy": frame(
            "method mean_entropy paper status",
            *((method, value, value, "ok") for method, value in entropy.items()),
        ),
        "line_fits": frame(
            "gain method gamma lam mean_entropy polar status",
            (1, "wimf", 50, 0.6, 0.1, 1.0, "certified"),
            (1, "wimf", 500, 0.6, 0.3, 1.0, "certified"),
            (1, "wimf", 5000, 0.6, 0.4, 1.0, "certified"),
        ),
        "line_map": frame(
            "speed impedance_ratio method lam mean_entropy",
            *((speed, 4, "wimf", 0.6, 0.1) for speed in (1, 2)),
            *(
                (speed, 4, name, NAN, 0.5)
                for name in ("pca", "ica", "ica_spatial")
                for speed in (1, 2)
            ),
            (1, 4, "identity", NAN, 0.0),
        ),
        "sparse_line": frame(
            "layout speed method gamma fill_error columns_in_window",
            ("three_segment", 1, "wimf", 50, 0.2, 1),
            ("three_segment", 1, "low_rank", 0, 1.0, 0),
            ("three_segment", 1, "linear", NAN, 0.6, 0),
            ("uniform", 1, "wimf", 50, 0.2, 0),
        ),
        "mode_error": frame(
            "scenario gamma error paper status",
            *(
                (scenario, gamma, error, error, "certified")
                for scenario, errors in grids.items()
                for gamma, error in zip([1e1, 1e6, 1e9, 1e12], errors, strict=True)
            ),
        ),
        "string_examples": frame(
            "scenario method gamma lam error strongest_error n_modes status",
            *(
                (scenario, method, gamma, lam, error, error, 10, "certified")
                for scenario in (
                    "time_damped_high_noise",
                    "time_damped_no_noise",
                    "undamped_high_noise",
                )
                for method, gamma, lam, error in (
                    ("wimf", 1e7, 2200, 0.001),
                    ("low_rank", 0, 2592, 0.3),
                )
            ),
        ),
        "string_comparison": frame(
            "scenario method gamma lam mean_error status",
            ("space_damped", "wimf", 1e9, 200, 0.2, "certified"),
            ("space_damped", "wimf", 1e4, 1000, 0.1, "certified"),
            *(("space_damped", name, NAN, NAN, 7, "ok") for name in entropy if name != "wimf"),
        ),
    }


def judged(tables, config, words):
    claims = claims_table(tables, config)
    (row,) = claims[claims["claim"].str.contains(words)].itertuples()
    return row


def test_tables_that_agree_with_the_paper_reproduce_every_claim(tables, config):
    claims = claims_table(tables, config)
    assert len(claims) == 19
    assert set(claims["verdict"]) == {"reproduced"}
    assert claims["verdict_inferred"].value_counts().to_dict() == {"": 10, "reproduced": 9}


@pytest.mark.parametrize(
    ("words", "table", "row", "column", "value", "expected"),
    [
        ("separates the two segments", "entropy", 0, "mean_entropy", 0.45, "partly"),
        ("separates the two segments", "entropy", 0, "mean_entropy", 0.9, "not reproduced"),
        ("entropy is 0.176", "entropy", 0, "mean_entropy", 0.15, "partly"),
        ("mixes the segments", "entropy", 2, "mean_entropy", 0.05, "not reproduced"),
        ("rank as in", "entropy", 3, "mean_entropy", 0.0, "not reproduced"),
        ("other lines", "line_map", 2, "mean_entropy", 0.05, "partly"),
        ("a larger γ", "line_fits", 2, "mean_entropy", 0.05, "not reproduced"),
        ("polar falls", "line_fits", 1, "status", "stopped", "partly"),
        ("middle material", "sparse_line", 3, "columns_in_window", 1, "not reproduced"),
        ("fills in the field", "sparse_line", 2, "fill_error", 0.1, "not reproduced"),
        ("never observed", "sparse_line", 1, "fill_error", 0.1, "not reproduced"),
        ("at every γ and λ", "mode_error", 0, "status", "stopped", "partly"),
        ("a wide range", "mode_error", 0, "error", 1, "partly"),
        ("only beyond", "mode_error", 4, "error", 0.01, "not reproduced"),
        ("narrows as", "mode_error", 7, "error", 0.01, "not reproduced"),
        ("a narrow range", "mode_error", 8, "error", 0.01, "partly"),
        ("recovered exactly", "string_examples", 0, "error", 20, "partly"),
        ("misses the sinusoids", "string_examples", 3, "strongest_error", 0, "not reproduced"),
        ("more cleanly", "string_comparison", 0, "mean_error", 9, "partly"),
        ("free of noise", "string_examples", 5, "error", 0.01, "partly"),
    ],
)
def test_a_verdict_flips_when_its_input_changes(
    tables, config, words, table, row, column, value, expected
):
    tables[table].loc[row, column] = value
    assert judged(tables, config, words).verdict == expected


@pytest.mark.parametrize("words", ["only beyond", "narrows as", "a narrow range"])
@pytest.mark.parametrize(("error", "direction"), [(0.0, "better"), (5.0, "worse")])
def test_a_miss_has_a_direction_and_each_reading_its_own_verdict(
    tables, config, words, error, direction
):
    tables["mode_error"]["error"] = error
    claim = judged(tables, config, words)
    assert (claim.verdict, claim.direction) == ("not reproduced", direction)
    assert claim.verdict_inferred == "reproduced"


@pytest.mark.parametrize(
    ("words", "table"),
    [
        ("separates the two", "entropy"),
        ("rank as in", "entropy"),
        ("more cleanly", "string_comparison"),
    ],
)
def test_every_baseline_means_the_papers_and_no_others(tables, config, words, table):
    own = tables[table].tail(1).assign(method="mine", mean_entropy=0.0, mean_error=0.0)
    tables[table] = pd.concat([tables[table], own], ignore_index=True)
    assert judged(tables, config, words).verdict == "reproduced"
    tables[table] = tables[table].query("method != 'eemd'")
    claim = judged(tables, config, words)
    assert (claim.verdict, claim.ours) == ("not tested", "needs eemd under baselines")


@pytest.mark.parametrize(
    ("overrides", "words", "reason"),
    [
        ("line: {lam: [0.3, 0.6]}", "entropy is 0.176", "line.lam of 0.6, not 0.3"),
        ("string: {n_times: 400}", "a wide range", "size of [1000, 4000], not [1000, 400]"),
        ("string: {max_modes: 5}", "at every γ", "max_modes of 30, not 5"),
        (
            "string: {scenarios: {space_damped: {noise_variance: 0}}}",
            "more cleanly",
            "of 10, not 0",
        ),
        ("sparse_line: {sensor_step: 2}", "fills in the field", "sensors of 10, not 50"),
    ],
)
def test_another_experiment_than_the_papers_gives_no_verdict(
    tables, load, overrides, words, reason
):
    claim = judged(tables, load(overrides), words)
    assert (claim.verdict, claim.direction) == ("not tested", "")
    assert reason in claim.ours


def test_a_line_of_three_segments_is_not_judged_against_the_papers_two(tables, config):
    segments = config["line"]["simulation"]["segments"]
    segments.append(segments[0])
    claim = judged(tables, config, "entropy is 0.176")
    assert claim.verdict == "not tested" and "segment lengths" in claim.ours


def test_a_part_of_the_papers_table_gives_no_verdict(tables, config):
    tables["mode_error"].loc[:1, ["error", "paper"]] = 20, NAN
    claim = judged(tables, config, "a wide range")
    assert claim.ours == "needs the paper's 4 cells of undamped_low_noise, not 2 of them"


@pytest.mark.parametrize(
    ("status", "reason"), [("failed", "no memory"), ("certified", "λ = 0.6 leaves no columns")]
)
def test_a_run_without_a_score_gives_its_own_reason(tables, config, status, reason):
    tables["entropy"] = tables["entropy"].astype({"reason": object})
    tables["entropy"].loc[0, ["mean_entropy", "status", "reason"]] = NAN, status, reason
    claim = judged(tables, config, "mixes the segments")
    assert claim.verdict == "not tested"
    assert claim.ours == f"needs a score for wimf in entropy.csv ({reason})"
