"""Run the solver on trials."""

from collections.abc import Iterable, Iterator
from typing import Any

from wavefactor.fitting.factorization import sweep
from wavefactor.fitting.fit import Fit
from wavefactor.studies.data.fields import simulation_for, truth
from wavefactor.studies.records import Record
from wavefactor.studies.trials import FitTrial


def fit_trials(trials: Iterable[FitTrial], stored: str | None = None) -> Iterator[Record]:
    """Yield a record for each setting of each trial."""
    for trial in trials:
        simulation = simulation_for(trial, stored)
        for fit in sweep(simulation.values, trial["settings"], **trial["options"]):
            yield record_fit(fit, **truth(trial, simulation))


def record_fit(fit: Fit, **others: Any) -> Record:
    """Keep what the tables and figures need. At γ = 0 the method is low-rank factorization."""
    print(f"{others['label']} gamma={fit.gamma:g} lam={fit.lam:g}: {fit.status}")
    return Record(
        method="wimf" if fit.gamma > 0 else "low_rank",
        status=fit.status,
        columns=fit.D,
        gamma=float(fit.gamma),
        lam=float(fit.lam),
        polar=float(fit.polar),
        gap=float(fit.gap),
        history={name: fit.history[name].tolist() for name in ("iteration", "objective", "polar")},
        **others,
    )
