"""A batch's file, which holds each cell's result under its key, and what is read from it."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.core.atomic import atomic_path
from wavefactor.studies.study import Row

#: For each key, its `scores` and, if it is drawn, the fields of a Record under `drawn`.
Results = dict[str, Row]
Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Record:
    """One method's columns on one field, with the truth to draw them against."""

    #: Its row of the table.
    row: pd.Series
    #: The arguments of its source.
    data: Row
    #: Strongest first, and none after a failure.
    columns: np.ndarray
    positions: np.ndarray
    shapes: np.ndarray | None
    joints: np.ndarray
    history: dict[str, list[float]]

    @property
    def unit_columns(self) -> np.ndarray:
        return self.columns.real / np.linalg.norm(self.columns, axis=0)


#: The drawn cells of each table.
Records = dict[str, list[Record]]


def save_results(results: Results, path: str | Path) -> None:
    """Write a NumPy archive: the arrays, each once, and a JSON index that names them."""
    arrays: dict[int, tuple[str, np.ndarray]] = {}

    def encode(value: np.ndarray | np.generic) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        return {"$array": arrays.setdefault(id(value), (f"array_{len(arrays)}", value))[0]}

    contents: dict[str, Any] = {"index": json.dumps(results, default=encode).encode()}
    contents.update(arrays.values())
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **contents)


def load_results(paths: Iterable[str | Path]) -> Results:
    return {key: result for path in paths for key, result in _load_archive(path).items()}


def _load_archive(path: str | Path) -> Results:
    with np.load(path) as archive:
        arrays = dict(archive)
    return json.loads(
        arrays["index"].item(),
        object_hook=lambda node: arrays[node["$array"]] if "$array" in node else node,
    )


def rows_of(labels: Iterable[tuple[str, Row]], results: Mapping[str, Row]) -> pd.DataFrame:
    """A row for each key and label."""
    table = pd.DataFrame(results[key]["scores"] | label for key, label in labels)
    common = ["method", "gamma", "lam", "n_modes", "status", "reason"]
    return table.reindex(columns=table.columns.union(common, sort=False))


def records_of(labels: list[tuple[str, Row]], results: Mapping[str, Row]) -> list[Record]:
    """Those of the cells that are drawn."""
    records = []
    for (key, _), (_, row) in zip(labels, rows_of(labels, results).iterrows(), strict=True):
        if "drawn" in results[key]:
            if results[key]["drawn"] is None:
                raise ValueError(f"a field could not be simulated. {row['reason']}")
            records.append(Record(row, **results[key]["drawn"]))
    return records
