"""The joints of seeded lines, beside a windowed local-wavenumber estimate."""

from pathlib import Path

import numpy as np
import pandas as pd

from wavefactor.analysis.segments.segments import segment
from wavefactor.core.scan import Scan
from wavefactor.simulate import Simulation
from wavefactor.simulate.random_line import random_line
from wavefactor.studies.methods.local_wavenumber import windowed_joints
from wavefactor.studies.study import Study, grid

COLUMNS = [
    "largest_impedance_ratio",
    "line",
    "method",
    "segments",
    "found",
    "joint_error",
    "status",
    "reason",
    "cpu_seconds",
]
_LINES = 20
_MOST_SEGMENTS = 4
_IMPEDANCE_RATIOS = (10, 100)


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each line and method. The lines are simulated, so `folder` is not read.

    joint_error is the worst joint's error as a share of the length, where the count is right.
    """
    methods = {
        "wavefactor": lambda line: segment(_scan(line))["start_m"].to_numpy()[1:],
        "local_wavenumber": lambda line: windowed_joints(_scan(line)),
    }
    data = grid(largest_impedance_ratio=_IMPEDANCE_RATIOS, line=range(_LINES), seed=[seed])
    return Study(_load, methods, _metrics).run(data).reindex(columns=COLUMNS)


def _load(largest_impedance_ratio: float, line: int, seed: int) -> Simulation:
    rng = np.random.default_rng(_LINES * seed + line)
    return random_line(1 + line % _MOST_SEGMENTS, rng, impedance_ratio=largest_impedance_ratio)


def _scan(line: Simulation) -> Scan:
    return Scan(line.values, dx=line.positions[1])


def _metrics(line: Simulation, joints: np.ndarray) -> dict[str, float]:
    comparable = len(joints) == len(line.joints) > 0
    error = np.abs(joints - line.joints).max() if comparable else np.nan
    return {
        "segments": len(line.joints) + 1,
        "found": len(joints) + 1,
        "joint_error": error / (line.positions[1] * len(line.positions)),
    }
