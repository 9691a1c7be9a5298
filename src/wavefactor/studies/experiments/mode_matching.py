"""Score a mode table against a structure's known modes, by one rule for every method."""

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from wavefactor.simulate.structure import Structure

TOLERANCE = 0.005
#: Half the least damping of a simulated mode. A row with less tells its reader that it is a tone.
TONE_DAMPING = 0.0005


def match_rows(table: pd.DataFrame, structure: Structure) -> np.ndarray:
    """For each known mode, the position of its row in the table, or -1.

    A row serves one mode, and lies within 0.5% of it, or within its half-power band if wider.
    """
    tolerance = np.maximum(
        TOLERANCE, 0 if structure.damping_ratios is None else structure.damping_ratios
    )
    errors = np.abs(table["frequency_hz"].to_numpy()[:, None] / structure.frequencies_hz - 1)
    near = errors <= tolerance
    # Most matches first, then detectable modes, then the least error.
    worth = np.where(near, 100 + structure.detectable - errors, 0)
    rows, modes = linear_sum_assignment(worth, maximize=True)
    matches = np.full(len(structure.frequencies_hz), -1)
    matches[modes] = np.where(near[rows, modes], rows, -1)
    return matches


def score_table(table: pd.DataFrame, structure: Structure) -> dict[str, float]:
    """Count the detectable modes, those found, the rows and the false rows.

    A row is false unless it matches a mode, detectable or not, or is a tone shown as one.
    Rows outside a measured structure's band are not judged. The errors are relative, and are
    medians over the modes found.
    """
    if structure.band:
        table = table[table["frequency_hz"].between(*structure.band)]
    matches = match_rows(table, structure)
    found = (matches >= 0) & structure.detectable
    spare = table.iloc[np.setdiff1d(np.arange(len(table)), matches)]
    steady = spare[(spare["damping_ratio"].abs() < TONE_DAMPING) | (spare.get("kind") == "tone")]
    tones = sum(
        np.isclose(steady["frequency_hz"], tone, rtol=TOLERANCE).any()
        for tone in structure.tones_hz
    )

    def error(column: str, truth: np.ndarray | None) -> float:
        if truth is None or not found.any():
            return np.nan
        return float((table[column].iloc[matches[found]] / truth[found] - 1).abs().median())

    return {
        "detectable": int(structure.detectable.sum()),
        "found": int(found.sum()),
        "rows": len(table),
        "false_rows": len(spare) - int(tones),
        "frequency_error": error("frequency_hz", structure.frequencies_hz),
        "damping_error": error("damping_ratio", structure.damping_ratios),
    }
