"""A user's sweep: every combination of what it varies, for each method and seed."""

import inspect
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wavefactor.studies.loading import load
from wavefactor.studies.plan import BASELINES, METHODS, SETTINGS, SOURCES, Run, Trial
from wavefactor.studies.study import Row, grid
from wavefactor.studies.workflow.config import require_few_cells, suggest
from wavefactor.studies.workflow.names import digest, identifier
from wavefactor.studies.workflow.values import as_number, distinct

_ALL_SETTINGS = SETTINGS["wimf"]


@dataclass(frozen=True)
class Sweep:
    runs: list[Run]
    axes: list[str]
    #: The last is the count of columns.
    metrics: list[str]


def plan_sweep(config: Row, name: str) -> Sweep:
    """Raises ValueError, which names the key, for a sweep that cannot be run."""
    sweep, where = config["sweeps"][name], f"sweeps.{name}"
    trial = Trial.of(config, sweep["data"], "", kind=_kind(config, sweep["data"], where))
    source = load("data", trial.data["source"])
    axes = dict(_axes(sweep["vary"], _arguments(source), f"{where}.vary"))
    known = [*METHODS, *BASELINES, *config["methods"]]
    for method in sweep["methods"]:
        if method not in known:
            raise ValueError(f"{where}.methods: {method} is not known. {suggest(method, known)}")

    variants = {key: values for key, values in axes.items() if key not in _ALL_SETTINGS}
    variants["seed"] = sweep.get("seeds", config["seeds"][:1])
    settings = {
        method: {key: values for key, values in axes.items() if key in SETTINGS.get(method, ())}
        for method in sweep["methods"]
    }
    require_few_cells(config, where, _count(variants) * sum(map(_count, settings.values())))
    runs = []
    for variant in grid(**variants):
        case = trial.at(**variant)
        for method, varied in settings.items():
            for setting in grid(**varied):
                # A job for each γ lets the cores share a sweep of one record.
                batch = f"sweeps/{identifier(name)}/{digest([variant, setting.get('gamma')])}"
                run = replace(case, batch=batch).run(method, **setting)
                runs.append(run._replace(label={key: _shown(run.label[key]) for key in run.label}))
    count = "n_modes_found" if "n_modes" in axes else "n_modes"
    return Sweep(runs, list(axes), [*(metric.__name__ for metric in source.METRICS), count])


def _kind(config: Row, name: str, where: str) -> str:
    """The module of a source. The user's own names come first."""
    if name in config["datasets"]:
        return "dataset"
    if name in config["string"]["scenarios"]:
        return "string"
    if name in SOURCES or (name.endswith(".py") and Path(name).is_file()):
        return name
    known = [*SOURCES, *config["string"]["scenarios"], *config["datasets"]]
    raise ValueError(
        f"{where}.data: {name} is no source and no Python file. {suggest(name, known)}"
    )


def _arguments(source: Any) -> dict[str, str]:
    """The type of each argument that can be varied, as it is annotated."""
    functions = [getattr(source, "SIMULATOR", source.make_case), source.make_case]
    return {"max_modes": "int"} | {
        name: inspect.formatannotation(parameter.annotation)
        for function in functions
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind is not parameter.VAR_KEYWORD and name not in ("seed", "entry")
    }


def _axes(vary: Row, types: dict[str, str], where: str) -> Iterator[tuple[str, list[Any]]]:
    known = list(dict.fromkeys([*_ALL_SETTINGS, *types]))
    for key, values in vary.items():
        if key not in known:
            remedy = "Give the sweep's seeds." if key in ("seed", "seeds") else suggest(key, known)
            raise ValueError(f"{where}.{key}: this data source has no such argument. {remedy}")
        kind = types.get(key, "").removesuffix(" | None")
        yield key, distinct([_typed(value, kind) for value in values])


def _typed(value: Any, kind: str) -> Any:
    """YAML leaves 1e-4 as text, and a range gives fractions where a count is wanted."""
    if isinstance(value, list):
        return [_typed(item, "") for item in value]
    if isinstance(value, dict):
        return {key: _typed(item, "") for key, item in value.items()}
    number = value if kind == "str" else as_number(value)
    is_count = kind == "int" and isinstance(number, float) and math.isfinite(number)
    return round(number) if is_count else number


def _count(axes: dict[str, list[Any]]) -> int:
    return math.prod(map(len, axes.values()))


def _shown(value: Any) -> Any:
    """An empty cell of the table means that the method does not take the setting."""
    return json.dumps(value) if value is None or isinstance(value, list | dict | bool) else value
