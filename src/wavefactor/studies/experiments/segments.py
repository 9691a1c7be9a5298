"""The joints of seeded lines, beside a windowed local-wavenumber estimate."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from wavefactor.analysis.segments.segments import segment
from wavefactor.simulate.random_line import random_line
from wavefactor.studies.methods.local_wavenumber import windowed_joints

COLUMNS = ["largest_impedance_ratio", "line", "method", "segments", "found", "joint_error"]
_LINES = 20
_MOST_SEGMENTS = 4
_IMPEDANCE_RATIOS = (10, 100)


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each line and method. The lines are simulated, so `folder` is not read.

    joint_error is the worst joint's error as a share of the length, where the count is right.
    """
    rows = []
    for ratio, number in product(_IMPEDANCE_RATIOS, range(_LINES)):
        n_segments = 1 + number % _MOST_SEGMENTS
        rng = np.random.default_rng(_LINES * seed + number)
        line = random_line(n_segments, rng, impedance_ratio=ratio)
        dx = line.positions[1]
        for method, joints in (
            ("wavefactor", segment(line.values, dx)["start_m"].to_numpy()[1:]),
            ("local_wavenumber", windowed_joints(line.values, dx)),
        ):
            comparable = len(joints) == len(line.joints) > 0
            error = np.abs(joints - line.joints).max() if comparable else np.nan
            share = error / (dx * len(line.positions))
            rows.append((ratio, number, method, n_segments, len(joints) + 1, share))
    return pd.DataFrame(rows, columns=COLUMNS)
