"""Compute a batch of cells in one job, since starting Python costs more than most single fits."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from wavefactor.core.geometry import by_position
from wavefactor.studies.case import Answer, Case
from wavefactor.studies.loading import load
from wavefactor.studies.records import load_results, save_results
from wavefactor.studies.study import Cell, Outcome, Row, Study

#: For each key, a cell's data, method and setting, and whether it is drawn.
Batch = Mapping[str, tuple[Row, str, Row, bool]]


def update_batch(batch: Batch, path: Path) -> None:
    """Make the file hold these cells, keeping those that it has unless they failed."""
    earlier = load_results([path]) if path.exists() else {}
    # A job whose cells are unchanged runs only when it is forced to.
    reusable = set() if earlier.keys() == batch.keys() else earlier.keys() & batch.keys()
    results = {
        key: earlier[key] for key in reusable if earlier[key]["scores"]["status"] != "failed"
    }
    print(f"{len(results)} cells kept, {len(batch) - len(results)} to compute")
    results |= _compute({key: entry for key, entry in batch.items() if key not in results})
    save_results({key: results[key] for key in batch}, path)


def _compute(batch: Batch) -> Iterator[tuple[str, Row]]:
    cells = {key: Cell(*entry[:3]) for key, entry in batch.items()}
    keys = sorted(cells, key=lambda key: json.dumps(cells[key], sort_keys=True))
    names = {cell.method for cell in cells.values()}
    study = Study(_make_case, {name: load("methods", name).answer for name in names}, _score)
    for key, outcome in zip(keys, study.evaluate(cells[key] for key in keys), strict=True):
        (scores,), (_, method, setting, is_drawn) = outcome.scores, batch[key]
        print(f"{method} {setting}: {scores['status']}, {outcome.cpu_seconds:.2f} s")
        yield key, {"scores": scores} | ({"drawn": _drawn(outcome)} if is_drawn else {})


def _make_case(source: str, **arguments: Any) -> Case:
    print(source, arguments)
    module = load("data", source)
    case = module.make_case(**arguments)
    case.shared["metrics"] = module.METRICS
    return case


def _score(case: Case, answer: Answer) -> Row:
    scores = {metric.__name__: metric(case, answer) for metric in case.shared["metrics"]}
    return scores | {"n_modes": answer.columns.shape[1]} | answer.facts


def _drawn(outcome: Outcome) -> Row | None:
    if (case := outcome.case) is None:
        return None
    answer = outcome.answer or Answer(np.empty((len(by_position(case.scan.values)), 0)))
    truth = {name: getattr(case, name) for name in ("positions", "shapes", "joints")}
    return {
        "data": outcome.cell.data,
        "columns": answer.columns,
        "history": answer.history,
        **truth,
    }
