"""Where the wavenumber steps along a line. Limits are indices of sensors, as in a slice."""

from itertools import pairwise

import numpy as np
from ruptures import Pelt

from wavefactor.analysis.segments.stretch import Stretch, StretchCost
from wavefactor.core.linalg import power

_CANDIDATES = 48
# A change in wavenumber counts from this factor, and from this many standard errors.
_LEAST_RATIO = 1.1
_LEAST_SIGNIFICANCE = 4.0
# Less than this is what a few odd sensors can look like.
_LEAST_WAVELENGTHS = 1.25
_LEAST_SENSORS = 8
# The fall in power at which waves are taken to stop.
_LEAST_DROP = 30.0
# A joint is placed by this many wavelengths on each side; loss and drift blur longer stretches.
_REACH_WAVELENGTHS = 3.0


def find_limits(cost: StretchCost) -> list[int]:
    """The first sensor of each segment, and the count of sensors."""
    count = len(cost.points)
    if count < 2 * cost.min_size:
        return [0, count]
    jump = -(-count // _CANDIDATES)
    search = Pelt(custom_cost=cost, min_size=cost.min_size, jump=jump).fit(cost.signal)
    limits = [0, *search.predict(pen=np.log(count))]
    for index in range(1, len(limits) - 1):
        limits[index] = _best_joint(cost, jump, *limits[index - 1 : index + 2])
    # Loss, sources and odd sensors also break the waves, but leave the wavenumber as it was.
    while (false := _false_joint(cost, limits)) is not None:
        del limits[false]
        # A joint between two candidates is first found as a sliver, whose other end must move.
        for index in range(max(false - 1, 1), min(false + 1, len(limits) - 1)):
            limits[index] = _best_joint(cost, jump + cost.min_size, *limits[index - 1 : index + 2])
    for index in range(1, len(limits) - 1):
        limits[index] = _placed_locally(cost, *limits[index - 1 : index + 2])
    return limits


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def _best_joint(cost: StretchCost, reach: int, start: int, joint: int, end: int) -> int:
    low, high = max(start + cost.min_size, joint - reach), min(end - cost.min_size, joint + reach)
    return min(
        range(low, high + 1),
        key=lambda trial: cost.error(start, trial) + cost.error(trial, end),
        default=joint,
    )


def _placed_locally(cost: StretchCost, start: int, joint: int, end: int) -> int:
    left, right = (
        (last - first) / _wavelengths(cost, first, last)
        for first, last in pairwise((start, joint, end))
    )
    start = max(start, joint - int(_REACH_WAVELENGTHS * left) - cost.min_size)
    end = min(end, joint + int(_REACH_WAVELENGTHS * right) + cost.min_size)
    return _best_joint(cost, int(max(left, right)), start, joint, end)


def _wavelengths(cost: StretchCost, start: int, end: int) -> float:
    stretch = cost.stretch(start, end)
    angle = weighted_median(stretch.angles, stretch.clarity)
    return angle * float(cost.points[end - 1] - cost.points[start] + 1) / (2 * np.pi)


def _false_joint(cost: StretchCost, limits: list[int]) -> int | None:
    """Among the joints that part no two materials, the one that the likelihood misses least."""
    false = [
        index
        for index in range(1, len(limits) - 1)
        if not _is_joint(cost, *limits[index - 1 : index + 2])
    ]

    def gain(index: int) -> float:
        start, joint, end = limits[index - 1 : index + 2]
        return cost.error(start, end) - cost.error(start, joint) - cost.error(joint, end)

    return min(false, key=gain, default=None)


def _is_joint(cost: StretchCost, start: int, joint: int, end: int) -> bool:
    spans = (start, joint), (joint, end)
    left, right = stretches = [cost.stretch(*span) for span in spans]
    for span, stretch in zip(spans, stretches, strict=True):
        too_short = stretch.has_waves and _wavelengths(cost, *span) < _LEAST_WAVELENGTHS
        if too_short or span[1] - span[0] < _LEAST_SENSORS:
            return False
    if left.has_waves and right.has_waves:
        return _differ(left, right)
    # Waves that stop short have met a joint; waves that fade into the noise have not.
    before = power(cost.signal[joint - _LEAST_SENSORS : joint]).mean()
    after = power(cost.signal[joint : joint + _LEAST_SENSORS]).mean()
    return (left.has_waves and before > _LEAST_DROP * after) or (
        right.has_waves and after > _LEAST_DROP * before
    )


def _differ(left: Stretch, right: Stretch) -> bool:
    """Whether the frequencies agree that the two wavenumbers differ."""
    weights = 1 / (1 / left.clarity + 1 / right.clarity)
    steps = np.log(right.angles / left.angles)
    step = weighted_median(steps, weights)
    # The factor turns a median deviation into the error of a median, for normal scatter.
    scatter = 1.86 * weighted_median(np.abs(steps - step), weights)
    error = scatter * np.linalg.norm(weights) / weights.sum()
    return abs(step) > max(np.log(_LEAST_RATIO), _LEAST_SIGNIFICANCE * error)
