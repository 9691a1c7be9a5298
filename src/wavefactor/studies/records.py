"""What a fitting job hands to the tables and figures, and its file."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np

from wavefactor.core.atomic import atomic_path


@dataclass(frozen=True)
class Record:
    """One method's columns on one simulated field, with the truth to score them against.

    `status` is the solver's (certified, capped, stopped) or a baseline's (ok, failed).
    `columns` holds the spatial columns, strongest first, and none after a failure.
    """

    label: dict[str, Any]
    method: str
    status: str
    columns: np.ndarray
    positions: np.ndarray
    shapes: np.ndarray | None
    joints: np.ndarray
    reason: str = ""
    gamma: float = np.nan
    lam: float = np.nan
    polar: float = np.nan
    gap: float = np.nan
    fill_error: float = np.nan
    history: dict[str, list[float]] = field(default_factory=dict)

    @property
    def n_modes(self) -> int:
        return self.columns.shape[1]

    @property
    def unit_columns(self) -> np.ndarray:
        return self.columns / np.linalg.norm(self.columns, axis=0)

    @property
    def segments(self) -> np.ndarray:
        """The index of the segment that each position lies in."""
        return regions_between(self.positions, self.joints)


def regions_between(positions: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Number the regions that `edges` cut; a position on an edge belongs to the right one."""
    # Rounding keeps 40 × 0.01 on the edge at 0.4.
    return np.searchsorted(np.round(edges, 12), np.round(positions, 12), side="right")


def save_records(records: Iterable[Record], path: str | Path) -> None:
    """Write a NumPy archive: the arrays, each once, and a JSON index that names them."""
    arrays: dict[int, tuple[str, np.ndarray]] = {}

    def name_array(array: np.ndarray) -> dict[str, str]:
        name, _ = arrays.setdefault(id(array), (f"array_{len(arrays)}", array))
        return {"array": name}

    index = [{f.name: getattr(record, f.name) for f in fields(record)} for record in records]
    contents: dict[str, Any] = {"index": json.dumps(index, default=name_array)}
    contents.update(arrays.values())
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **contents)


def load_records(paths: Iterable[str | Path]) -> list[Record]:
    """Read the records of these archives, in order."""
    return [record for path in paths for record in _load_archive(path)]


def _load_archive(path: str | Path) -> list[Record]:
    with np.load(path) as archive:
        arrays = dict(archive)
    index = json.loads(
        str(arrays["index"]),
        object_hook=lambda node: arrays[node["array"]] if "array" in node else node,
    )
    return [Record(**entry) for entry in index]
