"""The measured line records, prepared alike for every method: each trace has unit norm."""

from pathlib import Path

import numpy as np
from scipy.io import loadmat
from scipy.ndimage import uniform_filter1d

RADAR_STEPS = {"dx": 0.1, "dt": 0.4e-9}
SOIL_STEPS = {"dx": 2.0, "dt": 1e-3}


def radar(folder: Path) -> np.ndarray:
    """The first 1000 samples, less a running mean that takes out the antenna's slow drift."""
    record = np.dtype([("header", "<f4", 32), ("samples", "<i2", 1900)])
    traces = np.fromfile(folder / "gprpy" / "XLINE00.DT1", record)["samples"].astype(float)
    return _unit_traces((traces - uniform_filter1d(traces, 75))[:, :1000])


def soil(folder: Path) -> np.ndarray:
    path = folder / "maswavespy" / "Oysand_dx_2m_x1_10m_forward.dat"
    return _unit_traces(np.loadtxt(path, skiprows=5, encoding="latin-1").T)


def ultrasound(folder: Path) -> np.ndarray:
    """A pulse-echo scan of pins, whose echoes are a few traces wide."""
    path = folder / "synaptus" / "LineScan2D_PinsPlexiAluSDH.mat"
    traces = loadmat(path, variable_names=["ptx"])["ptx"].T.astype(float)
    return _unit_traces(traces - traces.mean(axis=1, keepdims=True))


def hide(Y: np.ndarray, count: int, generator: np.random.Generator) -> np.ndarray:
    """Y with `count` traces, drawn at random, set to NaN."""
    gappy = Y.copy()
    gappy[generator.choice(len(Y), count, replace=False)] = np.nan
    return gappy


def _unit_traces(Y: np.ndarray) -> np.ndarray:
    return Y / np.linalg.norm(Y, axis=1, keepdims=True)
