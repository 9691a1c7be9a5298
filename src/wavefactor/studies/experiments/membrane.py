"""Beyond the paper: the modes of a membrane, by the default fit and by the baselines."""

from collections.abc import Iterator, Sequence
from typing import Any

from wavefactor.core.geometry import by_position
from wavefactor.fitting.factorization import factorize
from wavefactor.simulate.membrane import SPACING, simulate_membrane
from wavefactor.studies.methods.baseline_runs import LINE_ONLY, try_baseline
from wavefactor.studies.records import Record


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
