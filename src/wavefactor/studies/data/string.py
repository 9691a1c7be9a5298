"""The vibrating string. Each of the config's scenarios is a source of this kind."""

from typing import Any

from wavefactor.simulate.string import simulate_string
from wavefactor.studies.case import Case
from wavefactor.studies.scores import error, matched_error, strongest_error
from wavefactor.studies.study import Row

SIMULATOR = simulate_string
METRICS = (error, matched_error, strongest_error)


def configured(config: Row, name: str) -> tuple[Row, Row]:
    string = config["string"]
    record = {key: string[key] for key in ("n_positions", "n_times", "duration")}
    setting = string["settings"][0] | {"max_modes": string["max_modes"]}
    return record | string["scenarios"].get(name, {}), config["solver"] | setting


def make_case(seed: int, **arguments: Any) -> Case:
    return Case.of(simulate_string(seed=seed, **arguments), seed)
