"""A control that sees no data: a column for each position."""

import numpy as np

from wavefactor.core.geometry import by_position
from wavefactor.studies.case import Answer, Case


def answer(case: Case) -> Answer:
    return Answer(np.eye(len(by_position(case.scan.values))))
