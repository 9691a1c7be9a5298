"""Simulated plates with and without an inclusion: how well each map outlines it."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.analysis.maps.mapping import map_plate
from wavefactor.analysis.maps.regions import find_regions
from wavefactor.simulate.plate import SPACING, simulate_plate
from wavefactor.studies.methods.windowed_fft import windowed_fft_maps

COLUMNS = ["case", "method", "mean_iou", "least_iou", "false_regions", "map_error"]
PLATES_PER_CASE = 5
CASES: dict[str, dict[str, Any]] = {
    "2 wavelengths": {"width": 2},
    "4 wavelengths": {"width": 4},
    "faint": {"width": 2, "contrast": 1.15},
    "strong": {"width": 2, "contrast": 2},
    "stiff": {"width": 2, "contrast": 0.7},
    "10 dB": {"width": 2, "snr_db": 10},
    "0 dB": {"width": 2, "snr_db": 0},
    "sound": {"contrast": 1},
    "sound, 0 dB": {"contrast": 1, "snr_db": 0},
}


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each case and method; nothing is read from `folder`.

    The windowed FFT's row is that of its best setting for the case, chosen with the truth in hand.
    """
    seeds = np.random.default_rng(seed).integers(2**31, size=(len(CASES), PLATES_PER_CASE))
    return pd.concat(map(_score_case, CASES, seeds), ignore_index=True)[COLUMNS]


def _score_case(case: str, seeds: np.ndarray) -> pd.DataFrame:
    table = (
        pd.DataFrame([row for seed in seeds for row in _score_plate(case, seed)])
        .groupby(["case", "method"], as_index=False)
        .agg(
            mean_iou=("iou", "mean"),
            least_iou=("iou", "min"),
            false_regions=("false_regions", "sum"),
            map_error=("map_error", "mean"),
        )
        .sort_values(["mean_iou", "false_regions", "map_error"], ascending=[False, True, True])
    )
    is_ours = table["method"] == "wavefactor"
    return pd.concat([table[is_ours], table[~is_ours].head(1)])


def _score_plate(case: str, seed: int) -> list[dict[str, Any]]:
    plate = simulate_plate(seed=seed, **CASES[case])
    ours, truth = map_plate(plate.values, SPACING), plate.inclusion
    peers = windowed_fft_maps(plate.values, SPACING, float(np.median(plate.wavenumbers)))
    rows = []
    for method, wavenumbers in {"wavefactor": ours.wavenumbers, **peers}.items():
        # Every map is spared the same quiet points.
        regions = find_regions(np.where(np.isnan(ours.trusted), np.nan, wavenumbers), ours.steps)
        found = regions.labels > 0
        rows.append(
            {
                "case": case,
                "method": method,
                "iou": (found & truth).sum() / (found | truth).sum() if truth.any() else np.nan,
                "false_regions": len(np.setdiff1d(regions.table.index, regions.labels[truth])),
                "map_error": np.sqrt(np.mean((wavenumbers / plate.wavenumbers - 1) ** 2)),
            }
        )
    return rows
