"""A long line is taken a subarray at a time, since a fit costs the cube of its sensors."""

import math

import numpy as np

#: Enough sensors to resolve several waves, and few enough that the medium is nearly uniform.
SUBARRAY = 30
# Shared with each neighbour, so that no prediction is made at a subarray's edge.
_OVERLAP = 5


def subarrays(count: int) -> list[tuple[np.ndarray, slice]]:
    """The sensors that each subarray answers for, and those that it fits."""
    number = max(1, math.ceil((count - 2 * _OVERLAP) / (SUBARRAY - 2 * _OVERLAP)))
    cores = np.array_split(np.arange(count), number)
    return [(core, slice(max(0, core[0] - _OVERLAP), core[-1] + 1 + _OVERLAP)) for core in cores]
