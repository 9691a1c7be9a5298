"""Specimens drawn at random: the map, the map without each of its steps, and a windowed FFT."""

from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import fft, ndimage

from wavefactor.analysis.maps import spectrum
from wavefactor.analysis.maps.mapping import map_plate
from wavefactor.analysis.maps.specimen import without_spikes
from wavefactor.simulate.plate import SPACING
from wavefactor.simulate.specimen import Specimen, random_specimen
from wavefactor.studies.ablation import without_each
from wavefactor.studies.methods.windowed_fft import setting_name, windowed_fft_map
from wavefactor.studies.study import Study, grid

COLUMNS = [
    "method",
    "within_10_percent",
    "median_error",
    "right",
    "wrong_unwarned",
    "surroundings_mapped",
    "noise_mapped",
    "failures",
    "cpu_seconds",
]
SPECIMENS = 60
Answer = tuple[np.ndarray, bool]


def _zero_filled(y: np.ndarray, seen: np.ndarray, total: np.ndarray, _: Any) -> np.ndarray:
    padded = np.zeros(seen.shape, y.dtype)
    padded[seen] = y
    return fft.dctn(padded, norm="ortho") / total


def _running_mean(values: np.ndarray, weights: np.ndarray, widths: np.ndarray) -> np.ndarray:
    total, weight = (ndimage.gaussian_filter(one, widths) for one in (values * weights, weights))
    return total / np.maximum(weight, np.finfo(float).tiny)


#: For each step, the function of `analysis.maps` that does it, and what stands in its place.
_STEPS: dict[str, tuple[str, Callable]] = {
    "spikes": ("inversion.without_spikes", lambda field: field),
    "specimen": ("inversion.noise_classes", lambda fields: []),
    "shorter waves": (
        "inversion.candidates",
        lambda *given: spectrum.candidates(*given)._replace(shorter=None),
    ),
    "recentring": ("inversion._off_centre", lambda *_: None),
    "raised edge": ("scale._low_edge", lambda _, k: k / spectrum.BAND_RATIO),
    "levelling": ("waves._levelling", lambda *_: 1.0),
    "coloured noise": ("spectrum.Spectrum.noise_beside", lambda self, _: self.white_noise),
    "kriging": ("waves._kriging", _zero_filled),
    "median": ("quotient._running_median", _running_mean),
}


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each method; of the windowed FFT, for its best setting. `folder` is not read.

    within_10_percent is the mean share of a specimen's points that are read so closely, and
    median_error the median specimen's median error. A map is right if that error is under 5%, and
    wrong if it is over 10%. noise_mapped counts the scans without waves that got any value.
    """
    seeds = range(seed, seed + SPECIMENS)
    methods: dict[str, Callable] = {"wavefactor": _ours}
    noise = Study(_load, methods, _metrics).run(grid(waves=[False], seed=seeds))
    methods |= without_each(_ours, "maps", _STEPS)
    methods["without pooling"] = partial(_ours, excitations=1)
    for width, power in product((1, 1.5, 2), (4, 8)):
        methods[setting_name(width, power)] = partial(_peer, width=width, power=power)
    runs = Study(_load, methods, _metrics).run(grid(waves=[True], seed=seeds))
    table = runs.groupby("method", sort=False).agg(
        within_10_percent=("within", "mean"),
        median_error=("error", "median"),
        right=("error", lambda error: (error < 0.05).sum()),
        wrong_unwarned=("wrong_unwarned", "sum"),
        surroundings_mapped=("surroundings", "mean"),
        failures=("status", lambda status: (status != "ok").sum()),
        cpu_seconds=("cpu_seconds", "median"),
    )
    table.loc["wavefactor", "noise_mapped"] = (noise["surroundings"] != 0).sum()
    peers = table.filter(like="FFT", axis=0)["within_10_percent"]
    return table.drop(peers.index.drop(peers.idxmax())).reset_index()[COLUMNS]


def _load(waves: bool, seed: int) -> Specimen:
    return random_specimen(np.random.default_rng(seed), waves=waves)


def _ours(specimen: Specimen, excitations: int | None = None) -> Answer:
    plate = map_plate(specimen.fields[:excitations], SPACING)
    return plate.wavenumbers, bool(plate.doubts)


def _peer(specimen: Specimen, width: float, power: int) -> Answer:
    """It is told the outline and the bulk's wavenumber, and is spared spikes and the background."""
    outside, bulk = np.isnan(specimen.wavenumbers), float(np.nanmedian(specimen.wavenumbers))
    maps = []
    for field in specimen.fields:
        rest = spectrum.without_trend(without_spikes(np.where(outside, np.nan, field)))
        rest = np.nan_to_num(rest)
        rest -= ndimage.gaussian_filter(rest, spectrum.BAND_RATIO / (bulk * SPACING))
        maps.append(windowed_fft_map(rest, SPACING, bulk, width, power))
    return np.where(outside, np.nan, np.median(maps, axis=0)), False


def _metrics(specimen: Specimen, answer: Answer) -> dict[str, float]:
    (k, warned), outside = answer, np.isnan(specimen.wavenumbers)
    errors = pd.Series(np.abs(k / specimen.wavenumbers - 1)[~outside]).fillna(np.inf)
    return {
        "within": (errors < 0.1).mean(),
        "error": errors.median(),
        "wrong_unwarned": errors.median() > 0.1 and not warned,
        "surroundings": np.isfinite(k[outside]).mean() if outside.any() else np.nan,
    }
