"""Score records into tables. results/README.md lists their columns."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.metrics import mac, match_modes, mean_entropy, mode_error, partitioned_energy
from wavefactor.studies.records import Record, regions_between

# The paper inspects this many columns of the sparse line.
SPARSE_COLUMNS = 8
STATUSES_WORST_FIRST = ("failed", "stopped", "capped", "certified", "ok")
SETTING = ("method", "gamma", "lam")


def entropy_table(records: list[Record], n_columns: int, paper_path: str) -> pd.DataFrame:
    paper = pd.read_csv(paper_path, index_col="method")["mean_entropy"]
    return pd.DataFrame(
        {
            "method": record.method,
            "mean_entropy": mean_entropy(record.columns, record.segments, n_columns),
            "paper": paper.get(record.method, np.nan),
            **_take(record, "status", "reason"),
        }
        for record in records
    )


def line_fits_table(records: list[Record], n_columns: int) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **record.label,
            **_take(record, *SETTING),
            "mean_entropy": mean_entropy(record.columns, record.segments, n_columns),
            **_take(record, "n_modes", "polar", "gap", "status"),
        }
        for record in records
    )


def line_map_table(records: list[Record], n_columns: int) -> pd.DataFrame:
    """Entropies over the map, with a control that scores well while seeing no data."""
    rows = [
        {
            **record.label,
            **_take(record, *SETTING),
            "mean_entropy": mean_entropy(record.columns, record.segments, n_columns),
            **_take(record, "n_modes", "status", "reason"),
        }
        for record in records
    ]
    for record in {tuple(record.label.values()): record for record in records}.values():
        identity = np.eye(len(record.positions))
        entropy = mean_entropy(identity, record.segments, n_columns)
        control = {"mean_entropy": entropy, "n_modes": len(identity), "status": "ok"}
        rows.append({**record.label, "method": "identity", **control})
    return pd.DataFrame(rows).sort_values(["speed", "impedance_ratio"], kind="stable")


def sparse_line_table(records: list[Record], window: list[float]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **record.label,
            **_take(record, *SETTING, "fill_error"),
            "columns_in_window": int(np.sum(window_energy(record, window)[1] > 0.5)),
            **_take(record, "n_modes", "status"),
        }
        for record in records
    )


def window_energy(record: Record, window: list[float]) -> np.ndarray:
    """The strongest columns' shares of energy before, inside and after the window: 3 rows."""
    regions = regions_between(record.positions, np.array(window))
    return partitioned_energy(record.columns[:, :SPARSE_COLUMNS], regions)


def mode_error_table(records: list[Record], paper_path: str) -> pd.DataFrame:
    ours = pd.DataFrame(
        {
            **record.label,
            **_take(record, "gamma", "lam"),
            **_errors(record),
            **_take(record, "n_modes", "polar", "gap", "status"),
        }
        for record in records
    )
    paper = pd.read_csv(paper_path, dtype={"gamma": float, "lam": float})
    return ours.merge(paper.rename(columns={"error": "paper"}), how="left")


def string_table(records: list[Record]) -> pd.DataFrame:
    """A row for each run. `strongest_error` judges as many columns as there are true modes."""
    return pd.DataFrame(
        {
            **record.label,
            **_take(record, *SETTING),
            "error": _errors(record)["error"],
            "strongest_error": _errors(strongest(record))["error"],
            **_take(record, "n_modes", "status", "reason"),
        }
        for record in records
    )


def comparison_table(records: list[Record]) -> pd.DataFrame:
    """Mean and spread over the seeds. A row carries the worst status among its runs."""
    runs = string_table(records)
    table = runs.groupby(["scenario", *SETTING], dropna=False, sort=False).agg(
        mean_error=("strongest_error", "mean"),
        std_error=("strongest_error", "std"),
        n_runs=("strongest_error", "count"),
        mean_n_modes=("n_modes", "mean"),
        status=("status", lambda statuses: min(statuses, key=STATUSES_WORST_FIRST.index)),
        reason=("reason", "max"),
    )
    return table.loc[runs["scenario"].unique()].reset_index()


def membrane_table(records: list[Record]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **_take(record, "method", "n_modes"),
            "error": _errors(record)["error"],
            "worst_mac": _worst_mac(record),
            **_take(record, "status", "reason"),
        }
        for record in records
    )


def strongest(record: Record) -> Record:
    """Keep as many columns as there are true modes, which is all that a baseline is asked for."""
    assert record.shapes is not None
    return replace(record, columns=record.columns[:, : record.shapes.shape[1]])


def _take(record: Record, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _errors(record: Record) -> dict[str, float]:
    assert record.shapes is not None
    failed = record.status == "failed"
    error, matched = (np.nan, np.nan) if failed else mode_error(record.columns, record.shapes)
    return {"error": error, "matched_error": matched}


def _worst_mac(record: Record) -> float:
    assert record.shapes is not None
    if record.status == "failed":
        return np.nan
    pairs = zip(match_modes(record.columns, record.shapes).T, record.shapes.T, strict=True)
    return min(mac(found, true) if found.any() else 0.0 for found, true in pairs)
