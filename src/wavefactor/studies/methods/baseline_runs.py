"""Run the baselines on trials. One that fails is recorded, and the others go on."""

import traceback
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from wavefactor.baselines import decompose
from wavefactor.studies.data.fields import simulation_for, truth
from wavefactor.studies.records import Record
from wavefactor.studies.trials import BaselineTrial

#: These take the rows as points on one line, so they do not apply to a rectangle.
LINE_ONLY = ("wave_ksvd", "eemd")


def run_baselines(trials: Iterable[BaselineTrial], stored: str | None = None) -> Iterator[Record]:
    """Yield a record for each method of each trial."""
    for trial in trials:
        simulation = simulation_for(trial, stored)
        for method in trial["methods"]:
            outcome = try_baseline(
                method, simulation.values, trial["n_modes"], trial["field"]["seed"]
            )
            print(f"{trial['label']} {method}: {outcome['status']}")
            yield Record(method=method, **outcome, **truth(trial, simulation))


def try_baseline(method: str, Y: np.ndarray, n_modes: int, seed: int) -> dict[str, Any]:
    """Return a baseline's `columns`, its `status` and, if it failed, the `reason`."""
    try:
        columns = decompose(method, Y, n_modes, seed=seed)
        if not np.isfinite(columns).all():
            raise FloatingPointError("its columns hold NaN or infinite values")
    except Exception as error:  # Other people's libraries fail in ways of their own.
        traceback.print_exc()
        reason = " ".join(f"{type(error).__name__}: {error}".split())
        return {"columns": np.empty((len(Y), 0)), "status": "failed", "reason": reason}
    return {"columns": columns, "status": "ok", "reason": ""}
