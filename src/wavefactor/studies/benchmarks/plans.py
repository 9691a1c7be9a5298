"""The benchmarks. Each gives a row for each measurement, with its time over a peer's."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.studies.benchmarks import records
from wavefactor.studies.benchmarks.measure import measure
from wavefactor.studies.benchmarks.records import Stored
from wavefactor.studies.study import Row, Study, grid

Tables = Iterator[pd.DataFrame]
_SVD: dict[str, list[Row]] = {"thin SVD": [{}]}
_GAMMAS = [10.0**exponent for exponent in range(1, 13)]
_LAM_SHARES = (0.29, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4)
_SWEEP_SECONDS = 60


def compare(
    record: Stored, settings: dict[str, list[Row]], peer: str = "thin SVD", **labels: Any
) -> pd.DataFrame:
    methods = {name: partial(measure, name) for name in settings}
    study = Study(lambda: record, methods, lambda _, row: row)
    table = study.run([{}], settings).drop(columns="cpu_seconds")
    table = table.reindex(columns=table.columns.union(["seconds"], sort=False))
    labels = {"case": record.name, "shape": " × ".join(map(str, record.shape)), **labels}
    ratios = table["seconds"] / table["seconds"][table["method"] == peer].min()
    return pd.DataFrame(labels, table.index).join(table).assign(peer=peer, ratio=ratios)


def string(folder: Path) -> Tables:
    peers: dict[str, list[Row]] = {name: [{}] for name in ("YYᵀ", "PCA", "FastICA", "DMD")}
    fits = [*grid(gamma=_GAMMAS, lam=[1000]), {"gamma": 1e9, "lam": 200}]
    yield compare(records.string(folder), _SVD | peers | {"wavefactor": fits})


def line(folder: Path) -> Tables:
    record = records.line(folder)
    lams = [0.6, 0.03 * record.norm()]
    yield compare(record, _SVD | {"wavefactor": grid(gamma=[50], lam=lams)})


def lam(folder: Path) -> Tables:
    """λ falls until a fit takes over a minute."""
    for make, gamma in ((records.line, 50), (records.string, 1e4)):
        record = make(folder)
        norm, svd = record.norm(), compare(record, _SVD)
        yield svd
        for boundary in ("dirichlet", "open"):
            for share in _LAM_SHARES:
                fit = {"gamma": gamma, "lam": share * norm, "boundary": boundary}
                table = compare(record, {"wavefactor": [fit | {"limit": _SWEEP_SECONDS}]})
                yield table.assign(lam_share=share, ratio=table["seconds"] / svd["seconds"].min())
                if table["seconds"].isna().any():
                    break


def capped(folder: Path) -> Tables:
    record = records.string(folder, damping="none", noise_variance=1000)
    yield compare(record, _SVD | {"wavefactor": grid(gamma=_GAMMAS, lam=[200], max_modes=[30])})


def clean(folder: Path) -> Tables:
    record = records.string(folder, n_positions=200, n_times=800, noise_variance=0)
    fits = grid(gamma=[1.0, 1e3, 1e6], lam=[1e-6 * record.norm()], boundary=["open"])
    yield compare(record, _SVD | {"wavefactor": fits})


def defaults(folder: Path) -> Tables:
    fit: dict[str, list[Row]] = {"wavefactor, defaults": [{}]}
    yield compare(records.string(folder), _SVD | fit)
    yield compare(records.membrane(folder), {"thin SVD": [{"n_modes": 12}], **fit})
    yield compare(records.drum(folder), {"thin SVD": [{"n_modes": 8}], **fit})


def scaling(folder: Path) -> Tables:
    sizes = {
        "n_positions": (250, 500, 1000, 2000, 4000, 10000),
        "n_times": (1000, 4000, 12000, 40000),
        "n_modes": (5, 10, 20, 40, 80),
    }
    for axis, values in sizes.items():
        for value in values:
            # Damping would sink the higher of many modes under λ.
            damping = "none" if axis == "n_modes" else "time"
            record = records.string(folder, damping=damping, **{axis: value})
            count = [{"n_modes": value if axis == "n_modes" else 10}]
            # λ = 1000 at 1000 × 4000, kept in step with the noise's largest singular value.
            level = round(1000 * np.sqrt(record.shape).sum() / np.sqrt([1000, 4000]).sum(), 1)
            fits = grid(gamma=[1e3, 1e9], lam=[level])
            settings = {"thin SVD": count, "PCA": count, "wavefactor": fits}
            yield compare(record, settings, axis=axis, size=value)


def mapped(folder: Path) -> Tables:
    fits = grid(gamma=[1e9], lam=[10000])
    yield compare(records.mapped_string(folder), {"wavefactor": fits}, peer="wavefactor")


def cvxpy(folder: Path) -> Tables:
    record = records.string(folder, n_positions=30, n_times=120, n_modes=3)
    fits = grid(gamma=[1e3], lam=[60])
    yield compare(record, {"wavefactor": fits, "cvxpy": fits}, peer="wavefactor")


def printed(folder: Path) -> Tables:
    """At γ = 10, where the printed algorithm is at its best."""
    for size in (125, 500):
        record = records.string(folder, n_positions=size, n_times=4 * size)
        fits = grid(gamma=[10], lam=[size])
        yield compare(record, {"wavefactor": fits, "printed algorithm": fits}, peer="wavefactor")


PLANS: dict[str, Callable[[Path], Tables]] = {
    plan.__name__: plan
    for plan in (string, line, lam, capped, clean, defaults, scaling, mapped, cvxpy, printed)
}
