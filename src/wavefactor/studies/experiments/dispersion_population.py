"""Line records drawn at random: `dispersion`, the same without each step, and the phase shift."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.analysis.dispersion.dispersion import dispersion
from wavefactor.studies.ablation import without_each
from wavefactor.studies.data.travelling import Gather, random_gather
from wavefactor.studies.methods.phase_shift import load_swprocess, phase_shift
from wavefactor.studies.study import Row, Study, grid

_MEANS = ["within_2_percent", "within_5_percent", "coverage", "waves_per_frequency"]
_MEDIANS = ["group_error", "cpu_seconds"]
COLUMNS = ["method", *_MEANS, *_MEDIANS, "noise_with_waves", "failures"]
GATHERS = 60
_ADDED = {"velocity_std_m_s", "group_velocity_m_s"}
STEPS: dict[str, tuple[str, Any]] = {
    "muting": ("spectra.event_window", lambda Y: np.ones(Y.shape[1])),
    "levelling": ("curves.likelier_field", lambda line, field, groups: field),
    "bands": ("bands._lines", lambda line, field, group: group[len(group) // 2 :][:1]),
    "skirts": ("waves.Band._skirts", lambda self, fit, k, energies: np.zeros(len(k))),
    "smoothing": ("curves.smooth", lambda x, y, variances, at: _joined(x, y, variances, at)),
    "pulses": ("dispersion.with_arrivals", lambda points, *_: points),
}


def score(folder: Path, seed: int) -> pd.DataFrame:
    """The strongest forward wave against the main mode, over the source's band.

    coverage is the share of the points within 5% that lie within two of their standard deviations.
    noise_with_waves counts the records without waves that got any row. `folder` is not read.
    """
    load_swprocess()
    seeds = range(seed, seed + GATHERS)
    methods = {"wavefactor": _ours, **without_each(_ours, "dispersion", STEPS)}
    runs = Study(random_gather, methods | {"phase_shift": _peer}, _metrics).run(grid(seed=seeds))
    groups = runs.groupby("method", sort=False)
    table = groups[_MEANS].mean().join(groups[_MEDIANS].median())
    table["failures"] = groups["status"].agg(lambda status: (status != "ok").sum())
    heard = [len(_ours(random_gather(each, has_waves=False))) > 0 for each in seeds]
    table.loc["wavefactor", "noise_with_waves"] = sum(heard)
    return table.reset_index()[COLUMNS]


def _joined(
    x: np.ndarray, y: np.ndarray, variances: np.ndarray, at: np.ndarray
) -> list[np.ndarray]:
    order = np.argsort(x)
    x, y = x[order], y[order]
    return [np.interp(at, x, each) for each in (y, np.gradient(y, x), variances[order])]


def strongest_forward(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["direction"] == 1].drop_duplicates("frequency_hz")


def _ours(gather: Gather) -> pd.DataFrame:
    return dispersion(gather.values)


def _peer(gather: Gather) -> pd.DataFrame:
    """It is told the band, the direction, and the speeds to within a factor of two."""
    hertz, speeds = gather.frequencies, gather.velocity
    limits = {"fmin": 0.99 * hertz[0], "fmax": 1.01 * hertz[-1], "nvel": 800}
    limits |= {"vmin": speeds.min() / 2, "vmax": 2 * speeds.max()}
    positions = np.arange(len(gather.values), dtype=float)
    return phase_shift([gather.values], positions, 1.0, **limits).assign(direction=1)


def _metrics(gather: Gather, table: pd.DataFrame) -> Row:
    table = table.assign(frequency_hz=table["frequency_hz"].round(9))
    main = strongest_forward(table).set_index("frequency_hz")
    main = main.reindex(gather.frequencies.round(9), columns=[*main, *_ADDED.difference(main)])
    misses = (main["velocity_m_s"] - gather.velocity).abs()
    errors = misses / gather.velocity
    deviations = (misses / main["velocity_std_m_s"])[errors < 0.05].dropna()
    return {
        "within_2_percent": (errors < 0.02).mean(),
        "within_5_percent": (errors < 0.05).mean(),
        "coverage": (deviations < 2).mean(),
        "waves_per_frequency": table["frequency_hz"].isin(main.index).sum() / len(main),
        "group_error": (main["group_velocity_m_s"] / gather.group_velocity - 1)
        .abs()
        .dropna()
        .median(),
    }
