"""A user's own file, with a tenth of its values hidden (Wold, Technometrics 20, 1978)."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wavefactor.cli.runner import load
from wavefactor.core.geometry import by_position
from wavefactor.estimation.validation import hide
from wavefactor.studies.case import Case, places_of
from wavefactor.studies.dataset_options import command_options
from wavefactor.studies.scores import held_out_error
from wavefactor.studies.study import Row

METRICS = (held_out_error,)
_GROUPS = 10
_USUAL_MODES = 10
_SOLVER_KEYS = ("gamma", "lam", "boundary", "tol", "max_modes", "operator")


def configured(config: Row, name: str) -> tuple[Row, Row]:
    entry = {key: value for key, value in config["datasets"][name].items() if key != "baselines"}
    setting = {key: entry.pop(key) for key in _SOLVER_KEYS if key in entry}
    first = {key: value[0] if isinstance(value, list) else value for key, value in setting.items()}
    return {"entry": entry}, first


def make_case(
    seed: int,
    entry: Row,
    n_modes: int | None = None,
    variable: str | None = None,
    band: list[float | None] | None = None,
    detrend: bool | None = None,
) -> Case:
    """The sensors fall into groups at random, and each time hides one group."""
    varied = {"variable": variable, "band": band, "detrend": detrend}
    entry = entry | {key: value for key, value in varied.items() if value is not None}
    scan = load(command_options(entry, Path()))
    n_sensors, n_times = by_position(scan.values).shape
    if n_sensors < 2:
        raise ValueError(
            "a hidden value is predicted from the other sensors, and there is only one"
        )
    generator = np.random.default_rng(seed)
    groups = generator.permutation(n_sensors) % _GROUPS
    hidden = groups[:, None] == generator.integers(_GROUPS, size=n_times)
    return Case(
        scan=replace(scan, values=hide(scan.values, hidden.reshape(scan.values.shape))),
        n_modes=n_modes or min(_USUAL_MODES, n_sensors // 2),
        seed=seed,
        positions=places_of(scan),
        whole=scan.values,
    )
