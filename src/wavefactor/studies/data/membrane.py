"""The rectangular membrane."""

from typing import Any

from wavefactor.simulate.membrane import simulate_membrane
from wavefactor.studies.case import Case
from wavefactor.studies.scores import error, worst_mac
from wavefactor.studies.study import Row

SIMULATOR = simulate_membrane
METRICS = (error, worst_mac)


def configured(config: Row, name: str) -> tuple[Row, Row]:
    return config["membrane"], {}


def make_case(seed: int, **arguments: Any) -> Case:
    return Case.of(simulate_membrane(seed=seed, **arguments), seed)
