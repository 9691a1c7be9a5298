"""How the mode table behaves over many draws: its scatter, its intervals, and on noise alone."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

from wavefactor.fitting.factorization import factorize
from wavefactor.simulate.structure import DT, FORCINGS, simulate_structure
from wavefactor.studies.experiments.mode_matching import match_rows

COLUMNS = ["quantity", "case", "count", "value"]
DRAWS = 200
_POLES = 2 * np.pi * np.array([40, 110, 260]) * (1j - np.array([0.003, 0.02, 0.008]))
_SENSORS, _TIMES, _NOISE = 8, 2000, 0.1
_COLOURS = {
    "white": lambda white: white,
    "red": lambda white: signal.lfilter([1], [1, -0.95], white),
    "a random walk": lambda white: np.cumsum(white, axis=1),
    "low-passed": lambda white: signal.sosfilt(signal.butter(4, 0.3, output="sos"), white),
    "band-passed": lambda white: signal.sosfilt(
        signal.butter(4, [0.1, 0.5], "band", output="sos"), white
    ),
}
Figures = Iterator[tuple[str, str, int, float]]


def score(folder: Path, seed: int) -> pd.DataFrame:
    """Nothing is read from `folder`."""
    seeds = range(seed, seed + DRAWS)
    return pd.DataFrame([*scatter(seeds), *coverage(seeds), *false_alarms(seeds)], columns=COLUMNS)


def scatter(seeds: range) -> Figures:
    """For one impact in white noise: the root-mean-square error over the Cramér-Rao bound."""
    shapes = np.sin(np.pi * np.outer(np.arange(1, _SENSORS + 1) / (_SENSORS + 1), [1, 2, 3]))
    clean = (shapes @ np.exp(np.outer(_POLES, DT * np.arange(_TIMES)))).imag
    errors = []
    for seed in seeds:
        noise = _NOISE * np.random.default_rng(seed).standard_normal(clean.shape)
        modes = factorize(clean + noise, dt=DT).modes
        damping = modes["damping_ratio"].to_numpy()
        found = (
            2 * np.pi * modes["frequency_hz"].to_numpy() * (1j - damping / (1 - damping**2) ** 0.5)
        )
        errors.append(found[np.abs(found - _POLES[:, None]).argmin(axis=1)] - _POLES)
    parts = np.hstack([np.real(errors), np.imag(errors)])
    ratios = np.sqrt(np.mean(parts**2, axis=0)) / cramer_rao(-1j * shapes)
    for name, ratio in zip(("damping", "frequency"), np.split(ratios, 2), strict=True):
        yield "scatter over the bound", f"{name}, the worst of 3 modes", len(errors), ratio.max()


def cramer_rao(residues: np.ndarray) -> np.ndarray:
    """The least deviations of the poles' real parts, then of their imaginary parts.

    Each channel is the real part of its residues times the decays, and the residues are unknown.
    """
    times = DT * np.arange(_TIMES)[:, None]
    decays = np.exp(times * _POLES)
    basis = np.linalg.qr(np.hstack([decays.real, decays.imag]))[0]
    slopes = residues[:, None] * times * decays
    slopes = np.concatenate([slopes.real, -slopes.imag], axis=2)
    slopes -= basis @ (basis.T @ slopes)
    information = np.einsum("cti,ctj->ij", slopes, slopes) / _NOISE**2
    return np.sqrt(np.linalg.inv(information).diagonal())


def coverage(seeds: range) -> Figures:
    """The share of the 95% intervals that hold the truth, with 6 sensors and 4 modes."""
    for forcing in dict.fromkeys(FORCINGS):
        hits: dict[str, list[bool]] = {"frequency_hz": [], "damping_ratio": []}
        for seed in seeds:
            drawn = simulate_structure(
                n_sensors=6, n_modes=4, forcing=forcing, fault="none", snr_db=20, seed=seed
            )
            fit, damping = factorize(drawn.scan), np.asarray(drawn.damping_ratios)
            matches = match_rows(fit.modes, drawn)
            is_found = (matches >= 0) & drawn.detectable
            rows = fit.intervals().iloc[matches[is_found]]
            truths = drawn.frequencies_hz * np.sqrt(1 - damping**2), damping
            for (name, found), truth in zip(hits.items(), truths, strict=True):
                truth = truth[is_found]
                found.extend((rows[f"{name}_low"] <= truth) & (truth <= rows[f"{name}_high"]))
        for name, found in hits.items():
            yield "coverage", f"{forcing}, {name}", len(found), float(np.mean(found))


def false_alarms(seeds: range) -> Figures:
    """The records of noise, with 2 to 30 sensors and 500 to 8000 times, that give a pole."""
    for colour, paint in _COLOURS.items():
        alarms = 0
        for seed in seeds[: len(seeds) // 2]:
            rng = np.random.default_rng(seed)
            shape = rng.choice([2, 3, 8, 30]), 500 + rng.choice([500, 2000, 8000])
            kinds = factorize(paint(rng.standard_normal(shape))[:, 500:]).modes["kind"]
            alarms += (kinds != "broadband").any()
        yield "records of noise with a pole", colour, len(seeds) // 2, alarms
