"""The circular membrane, seen at random points."""

from typing import Any

from wavefactor.simulate.drum import simulate_drum
from wavefactor.studies.case import Case
from wavefactor.studies.scores import error, worst_mac

SIMULATOR = simulate_drum
METRICS = (error, worst_mac)


def make_case(seed: int, **arguments: Any) -> Case:
    return Case.of(simulate_drum(seed=seed, **arguments), seed)
