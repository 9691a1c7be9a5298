"""The phase-shift transform of swprocess (Vantassel and Cox, J. Seismol. 26, 2022)."""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.studies.study import Skip


def load_swprocess() -> Any:
    """None if it is absent. A study calls this first, so that the import is not timed."""
    return import_module("swprocess") if find_spec("swprocess") else None


def phase_shift(
    shots: Sequence[np.ndarray],
    positions: np.ndarray,
    dt: float,
    **settings: float,
) -> pd.DataFrame:
    """The highest peak at each frequency, of the shots stacked in time as swprocess does it.

    `settings` are the package's own: fmin, fmax, vmin, vmax and nvel. The source lies before the
    first sensor.
    """
    if (swprocess := load_swprocess()) is None:
        raise Skip("swprocess is not installed; install wavefactor[peers,workflow]")
    traces = zip(np.mean(shots, axis=0), positions, strict=True)
    sensors = [swprocess.Sensor1C(trace, dt, x, 0, 0) for trace, x in traces]
    array = swprocess.Array1D(sensors, swprocess.Source(2 * positions[0] - positions[1], 0, 0))
    processing = swprocess.Masw.create_settings_dict(**settings)["processing"]
    image = swprocess.wavefieldtransforms.PhaseShift.from_array(array, processing)
    peaks = image.velocities[np.abs(image.power).argmax(axis=0)]
    return pd.DataFrame({"frequency_hz": image.frequencies, "velocity_m_s": peaks})
