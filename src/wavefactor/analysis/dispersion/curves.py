"""The points of the dispersion curves: branches, pulses, and waves that stand alone."""

import numpy as np
import pandas as pd

from wavefactor.analysis.dispersion.arrivals import find_arrivals
from wavefactor.analysis.dispersion.branches import link
from wavefactor.analysis.dispersion.spectra import Spectra
from wavefactor.analysis.dispersion.waves import SENSORS_PER_WAVE, Waves, find_waves, measure
from wavefactor.analysis.inputs import REMEDY
from wavefactor.analysis.one_way import one_way_waves, wavenumber_grid
from wavefactor.core.linalg import power
from wavefactor.core.memory import require_memory

_FAINTEST_SHARE = 1e-4
# A frequency whose f-k image has no peak this far above ln(sensors) holds only noise.
_PEAK_MARGIN = 1.0
# A wave on no branch must explain its frequency this well: beside a branch, and alone.
_CLEAN_MISFIT, _LONE_MISFIT = 0.002, 0.5
# A wave within half a bin of a pulse, and at most this much stronger, is that pulse.
_SAME_STRENGTH, _KNOWN_SHARE = 3.0, 0.8
_BLOCK_VALUES, _MOST_VALUES = 2**16, 80_000
# On a long line, and on a short one.
_MOST_FREQUENCIES = (100, 2000)
# The matrices of sensors by wavenumbers.
_BYTES_A_CELL = 96
_POINT = {"frequency": float, "wavenumber": complex, "amplitude": float, "branch": int}


def find_curves(spectra: Spectra, steps: np.ndarray) -> pd.DataFrame:
    """Points with wavenumbers in radians a step."""
    require_memory(
        _BYTES_A_CELL * len(steps) * np.ptp(steps), f"a line of {len(steps):,} sensors", REMEDY
    )
    energies = np.nansum(power(spectra.values.T), axis=1)
    rows = _worth_a_fit(spectra.values.T, energies, steps)
    if not len(rows):
        return pd.DataFrame(columns=list(_POINT)).astype(_POINT)
    rows = _thinned(rows, energies, len(steps))
    hertz, fields = spectra.frequencies[rows], spectra.values.T[rows]
    blocks = np.array_split(np.arange(len(rows)), min(len(rows), 1 + fields.size // _BLOCK_VALUES))
    found = [find_waves(steps, fields[block]) for block in blocks]
    waves = Waves(*map(np.concatenate, zip(*found, strict=True)))
    points = _linked(steps, fields, hertz, waves)
    for pulse in find_arrivals(spectra, steps):
        points = _with_pulse(points, _points(spectra.frequencies, pulse, 0), np.pi / np.ptp(steps))
    totals = (points["amplitude"][points["branch"] > 0] ** 2).groupby(points["branch"]).sum()
    ranks = totals.rank(ascending=False, method="first")
    return points.assign(branch=points["branch"].map(ranks).fillna(0).astype(int))


def _worth_a_fit(fields: np.ndarray, energies: np.ndarray, steps: np.ndarray) -> np.ndarray:
    counts = np.isfinite(fields).sum(axis=1)
    is_loud = energies > _FAINTEST_SHARE * energies.max()
    rows = np.flatnonzero(is_loud & (counts >= SENSORS_PER_WAVE))
    search = one_way_waves(steps, wavenumber_grid(np.ptp(steps))).conj()
    peaks = power(np.nan_to_num(fields[rows]) @ search).max(axis=1) / energies[rows]
    return rows[peaks >= np.minimum(np.log(counts[rows]) + _PEAK_MARGIN, counts[rows] / 3)]


def _thinned(rows: np.ndarray, energies: np.ndarray, n_sensors: int) -> np.ndarray:
    """The loudest of each group of neighbours, where there are more than a curve needs."""
    most = int(np.clip(_MOST_VALUES // n_sensors, *_MOST_FREQUENCIES))
    groups = np.array_split(rows, min(most, len(rows)))
    return np.array([group[energies[group].argmax()] for group in groups])


def _linked(steps: np.ndarray, fields: np.ndarray, hertz: np.ndarray, waves: Waves) -> pd.DataFrame:
    wraps = np.allclose(np.exp(2j * np.pi * (steps - steps[0])), 1, atol=0.1)
    if wraps:
        waves.wavenumbers.real = (waves.wavenumbers.real + np.pi) % (2 * np.pi) - np.pi
    branches, loose = link(hertz, waves, np.ptp(steps), wraps)
    k = np.full((len(hertz), len(branches)), np.nan, complex)
    for column, branch in enumerate(branches):
        k[branch.rows, column] = branch.wavenumbers
    limits = np.where(np.isfinite(k).any(axis=1), _CLEAN_MISFIT, _LONE_MISFIT)
    lone = np.where(loose & (waves.misfits < limits)[:, None], waves.wavenumbers, np.nan)
    numbers = np.r_[np.arange(1, len(branches) + 1), np.zeros(lone.shape[1], int)]
    k = np.c_[k, lone]
    # Of all the branches, only a few pass through any one frequency.
    columns = np.isnan(k).argsort(axis=1, kind="stable")[:, : np.isfinite(k).sum(axis=1).max()]
    k = np.take_along_axis(k, columns, axis=1)
    return _points(hertz, measure(steps, fields, k, 0.1 * waves.misfits), numbers[columns])


def _with_pulse(points: pd.DataFrame, pulse: pd.DataFrame, half_bin: float) -> pd.DataFrame:
    """The points with the pulse as a new branch, unless they hold most of it already."""
    pairs = points.reset_index().merge(pulse, on="frequency", suffixes=("", "_pulse"))
    is_near = np.abs((pairs["wavenumber"] - pairs["wavenumber_pulse"]).to_numpy().real) < half_bin
    near, energies = pairs[is_near], pulse["amplitude"] ** 2
    if energies[pulse["frequency"].isin(near["frequency"])].sum() >= _KNOWN_SHARE * energies.sum():
        return points
    same = near[near["amplitude"] < _SAME_STRENGTH * near["amplitude_pulse"]]
    pulse = pulse.assign(branch=points["branch"].to_numpy().max(initial=0) + 1)
    return pd.concat([points.drop(same["index"]), pulse], ignore_index=True)


def _points(hertz: np.ndarray, waves: Waves, branches: np.ndarray | int) -> pd.DataFrame:
    columns = np.broadcast_arrays(hertz[:, None], waves.wavenumbers, waves.amplitudes, branches)
    present = np.isfinite(waves.wavenumbers)
    return pd.DataFrame({name: array[present] for name, array in zip(_POINT, columns, strict=True)})
