"""What the paper states of each experiment. A claim is judged only on a build that keeps to it."""

from collections.abc import Callable, Iterator
from typing import Any

from wavefactor.studies.study import Row

#: A name, the config's value and the paper's.
Values = Iterator[tuple[str, Any, Any]]
Need = Callable[[Row], Values]

# The paper's errors stop at just over 20, with ten true modes.
_LEAST_CAP = 30
_SCENARIOS = {
    "undamped_low_noise": ("none", 0.1),
    "undamped_high_noise": ("none", 10),
    "time_damped_no_noise": ("time", 0),
    "time_damped_low_noise": ("time", 0.1),
    "time_damped_high_noise": ("time", 10),
    "space_damped": ("space", 10),
}


def pulse(config: Row) -> Values:
    for key, theirs in (("centre_frequency", 1e7), ("bandwidth", 1e7), ("noise_variance", 0)):
        yield f"line.simulation.{key}", config["line"]["simulation"].get(key, theirs), theirs


def line(config: Row) -> Values:
    segments = config["line"]["simulation"]["segments"]
    yield "segment lengths", [segment["length"] for segment in segments], [0.4, 0.6]
    yield "ratio of speeds", round(segments[0]["speed"] / segments[1]["speed"], 8), 4
    yield "line.n_columns", config["line"]["n_columns"], 30
    yield from pulse(config)


def line_gamma(config: Row) -> Values:
    yield "first line.gamma", config["line"]["gamma"][0], 50


def line_lam(config: Row) -> Values:
    yield "first line.lam", config["line"]["lam"][0], 0.6


def sparse_line(config: Row) -> Values:
    sparse = config["sparse_line"]
    yield "sparse_line.lengths", sparse["lengths"], [0.4, 0.1, 0.5]
    yield "number of sensors", len(range(0, sparse["n_positions"], sparse["sensor_step"])), 10
    yield from pulse(config)


def window(config: Row) -> Values:
    yield "sparse_line.window", config["sparse_line"]["window"], [0.45, 0.55]


def string(*scenarios: str) -> Need:
    def values(config: Row) -> Values:
        given = config["string"]
        yield "string size", [given["n_positions"], given["n_times"]], [1000, 4000]
        yield "string.max_modes", min(given["max_modes"] or _LEAST_CAP, _LEAST_CAP), _LEAST_CAP
        for name in scenarios:
            stated = zip(
                ("damping", "noise_variance", "n_modes"), (*_SCENARIOS[name], 10), strict=True
            )
            for key, theirs in stated:
                yield f"{name}.{key}", given["scenarios"].get(name, {}).get(key, theirs), theirs

    return values


def string_setting(config: Row) -> Values:
    first = config["string"]["settings"][0]
    yield "first string.settings", [first["gamma"], first["lam"]], [1e9, 200]
