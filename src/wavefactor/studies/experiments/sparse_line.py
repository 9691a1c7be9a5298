"""Fit a line that is seen at few positions, and score the field filled in between them."""

from collections.abc import Iterable, Iterator

import numpy as np

from wavefactor.estimation.validation import hide
from wavefactor.fitting.factorization import sweep
from wavefactor.studies.data.fields import simulate, truth
from wavefactor.studies.methods.fitting import record_fit
from wavefactor.studies.records import Record
from wavefactor.studies.trials import FitTrial


def fit_sparse_lines(trials: Iterable[FitTrial], sensor_step: int) -> Iterator[Record]:
    """Yield a record for each setting of each trial, and one for linear interpolation."""
    for trial in trials:
        simulation = simulate(trial["field"])
        Y, known = simulation.values, truth(trial, simulation)
        hidden = np.arange(len(Y)) % sensor_step != 0
        observed = hide(Y, hidden)
        for fit in sweep(observed, trial["settings"], **trial["options"]):
            error = _relative_error(fit.reconstruct()[hidden], Y[hidden])
            yield record_fit(fit, fill_error=error, **known)
        positions = simulation.positions
        linear = [np.interp(positions[hidden], positions[~hidden], seen) for seen in Y[~hidden].T]
        yield Record(
            method="linear",
            status="ok",
            columns=np.empty((len(Y), 0)),
            fill_error=_relative_error(np.transpose(linear), Y[hidden]),
            **known,
        )


def _relative_error(estimate: np.ndarray, exact: np.ndarray) -> float:
    return float(np.linalg.norm(estimate - exact) / np.linalg.norm(exact))
