"""Beyond the paper: the modes of a membrane, by the default fit and by the baselines."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.factorization import factorize
from wavefactor.layout import by_position
from wavefactor.metrics import mac, match_modes, mode_error
from wavefactor.paper.baseline_runs import LINE_ONLY, try_baseline
from wavefactor.paper.records import Record
from wavefactor.simulate.membrane import SPACING, simulate_membrane


def fit_membrane(settings: dict[str, Any], baselines: Sequence[str], seed: int) -> Iterator[Record]:
    """A record a method, with its shapes flattened. Only the baselines are told the count."""
    simulation = simulate_membrane(**settings, seed=seed)
    assert simulation.shapes is not None
    truth: dict[str, Any] = {
        "label": {},
        "positions": simulation.positions,
        "shapes": by_position(simulation.shapes),
        "joints": simulation.joints,
    }
    fit = factorize(simulation.values, dx=SPACING, dt=simulation.dt)
    yield Record(
        method="wimf",
        status=fit.status,
        columns=by_position(fit.mode_shapes),
        gamma=fit.gamma,
        lam=fit.lam,
        **truth,
    )
    Y = by_position(simulation.values)
    for method in baselines:
        if method not in LINE_ONLY:
            yield Record(
                method=method, **try_baseline(method, Y, settings["n_modes"], seed), **truth
            )


def membrane_table(records: Sequence[Record]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "method": record.method,
            "n_modes": record.n_modes,
            **_scores(record),
            "status": record.status,
            "reason": record.reason,
        }
        for record in records
    )


def _scores(record: Record) -> dict[str, float]:
    if record.status == "failed" or record.shapes is None:
        return {"error": np.nan, "worst_mac": np.nan}
    pairs = zip(match_modes(record.columns, record.shapes).T, record.shapes.T, strict=True)
    return {
        "error": mode_error(record.columns, record.shapes).error,
        "worst_mac": min(mac(found, true) if found.any() else 0.0 for found, true in pairs),
    }
