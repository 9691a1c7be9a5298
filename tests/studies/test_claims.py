import numpy as np
import pandas as pd
import pytest

from wavefactor.studies.claims import claims_table

NAN = np.nan


def frame(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


@pytest.fixture
def tables():
    """Made-up tables in which every claim holds."""
    entropy = {"wimf": 0.1, "dmd": 0.4, "low_rank": 0.5, "eemd": 0.6}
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
        ),
        "line_map": frame(
            "speed impedance_ratio method lam mean_entropy",
            (1, 4, "wimf", 0.6, 0.1),
            (1, 4, "pca", NAN, 0.5),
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
                (scenario, method, gamma, 200, error, error, 10, "certified")
                for scenario in (
                    "time_damped_high_noise",
                    "time_damped_no_noise",
                    "undamped_high_noise",
                )
                for method, gamma, error in (("wimf", 1e9, 0.001), ("low_rank", 0, 0.3))
            ),
        ),
        "string_comparison": frame(
            "scenario method gamma lam mean_error status",
            ("space_damped", "wimf", 1e9, 200, 0.2, "certified"),
            ("space_damped", "wimf", 1e4, 1000, 0.1, "certified"),
            ("space_damped", "pca", NAN, NAN, 7, "ok"),
        ),
    }


def verdict(tables, words):
    claims = claims_table(tables)
    return claims.loc[claims["claim"].str.contains(words), "verdict"].item()


def test_tables_that_agree_with_the_paper_reproduce_every_claim(tables):
    claims = claims_table(tables)
    assert len(claims) >= 12
    assert set(claims["verdict"]) == {"reproduced"}


@pytest.mark.parametrize(
    ("words", "table", "row", "column", "value", "expected"),
    [
        ("separates the two segments", "entropy", 0, "mean_entropy", 0.45, "partly"),
        ("separates the two segments", "entropy", 0, "mean_entropy", 0.9, "not reproduced"),
        ("entropy is 0.176", "entropy", 0, "mean_entropy", 0.15, "partly"),
        ("mixes the segments", "entropy", 2, "mean_entropy", 0.05, "not reproduced"),
        ("rank as in", "entropy", 3, "mean_entropy", 0.0, "not reproduced"),
        ("other lines", "line_map", 1, "mean_entropy", 0.05, "not reproduced"),
        ("a larger γ", "line_fits", 1, "mean_entropy", 0.05, "not reproduced"),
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
def test_a_verdict_flips_when_its_input_changes(tables, words, table, row, column, value, expected):
    tables[table].loc[row, column] = value
    assert verdict(tables, words) == expected


def test_a_claim_about_a_failed_baseline_is_not_tested(tables):
    tables["entropy"].loc[2, "mean_entropy"] = NAN
    assert verdict(tables, "mixes the segments") == "not tested"
    tables["line_map"].loc[1, "mean_entropy"] = NAN
    assert verdict(tables, "other lines") == "not tested"
