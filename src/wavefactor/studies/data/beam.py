"""The bending beam."""

from typing import Any

from wavefactor.simulate.beam import simulate_beam
from wavefactor.studies.case import Case
from wavefactor.studies.scores import error, worst_mac
from wavefactor.studies.study import Row

SIMULATOR = simulate_beam
METRICS = (error, worst_mac)


def configured(config: Row, name: str) -> tuple[Row, Row]:
    return {key: value for key, value in (config["beam"] or {}).items() if key != "ends"}, {}


def make_case(seed: int, **arguments: Any) -> Case:
    return Case.of(simulate_beam(seed=seed, **arguments), seed)
