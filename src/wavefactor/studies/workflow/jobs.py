"""Gather the runs into jobs. A cell's key changes with anything that its result depends on."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from wavefactor.cli.operator_option import operator_file
from wavefactor.studies.dataset_options import input_files
from wavefactor.studies.loading import STUDIES, file_of
from wavefactor.studies.plan import Run
from wavefactor.studies.study import Cell, Row
from wavefactor.studies.workflow.code_hash import code_hash, fingerprint
from wavefactor.studies.workflow.names import digest, identifier
from wavefactor.studies.workflow.resources import SMALLEST_SCAN, field_size, scan_size

# The resources allow for this many cells.
_CELLS_PER_ALLOWANCE = 20


class Jobs:
    def __init__(self) -> None:
        self._batches: dict[str, dict[str, Run]] = defaultdict(dict)

    def add(self, runs: Iterable[Run]) -> list[tuple[str, Row]]:
        """Return each run's key and label. A cell that a batch has already is computed once."""
        labels = []
        for run in runs:
            key = digest([run.cell, run.is_drawn, _dependencies(run.cell)])
            self._batches[batch_name(run)][key] = run
            labels.append((key, run.label))
        return labels

    def cells(self, batch: str) -> dict[str, tuple[Row, str, Row, bool]]:
        """In an order that no edit of the config changes."""
        return {key: (*run.cell, run.is_drawn) for key, run in sorted(self._batches[batch].items())}

    def size(self, batch: str) -> int:
        """The number of values in its largest record."""
        return max(_size(run.cell.data) for run in self._batches[batch].values())

    def work(self, batch: str) -> int:
        return self.size(batch) * (1 + len(self._batches[batch]) // _CELLS_PER_ALLOWANCE)


def batch_name(run: Run) -> str:
    """As a wildcard, it reaches a cluster job's shell."""
    return run.batch if run.batch.startswith("sweeps/") else identifier(run.batch)


def _dependencies(cell: Cell) -> list[object]:
    files = input_files(cell.data["entry"]) if cell.data["source"] == "dataset" else []
    if own := cell.setting.get("name", "").rpartition(":")[0]:
        files.append(Path(own))
    if isinstance(operator := cell.setting.get("operator"), str):
        files += filter(None, [operator_file(operator)])
    return [_code(cell.data["source"], cell.method), *map(fingerprint, files)]


@cache
def _code(source: str, method: str) -> str:
    return code_hash(STUDIES / "batch.py", file_of("data", source), file_of("methods", method))


def _size(data: Row) -> int:
    if data["source"] == "dataset":
        return scan_size(input_files(data["entry"]))
    try:
        n_positions = data.get("n_positions") or data["n_x"] * data["n_y"]
        return field_size(int(n_positions), int(data["n_times"]))
    except (KeyError, TypeError, ValueError, OverflowError):
        return SMALLEST_SCAN
