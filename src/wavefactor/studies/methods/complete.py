"""`complete`, with nothing set."""

import numpy as np

from wavefactor.analysis.completion.completion import complete
from wavefactor.core.geometry import by_position
from wavefactor.studies.case import Answer, Case
from wavefactor.studies.study import Skip


def answer(case: Case) -> Answer:
    if case.whole is None:
        raise Skip("it fills in hidden values, and this record has none")
    filled = by_position(complete(case.scan))
    return Answer(np.empty((len(filled), 0)), filled)
