"""The faults of single channels: spikes, drift, and more noise or misfit than the others have."""

from collections.abc import Sequence

import numpy as np

from wavefactor.core.linalg import power

_REACH = 32
_SPIKE = 5
_MOST_SPIKES = 20
_QUIET = 4
_BAD = 3
_MANY, _LOCAL = 10, 0.85
# The share of a weighted shape in bad channels that makes it a fault of theirs.
_FAULTY = 2 / 3
_MOST_NAMED = 12


def remove_spikes(values: np.ndarray) -> np.ndarray:
    """Bridge, in place, each sample that stands alone far above the changes around it.

    Gives each channel's number of spikes. An impact is no spike: it rings on, or reaches all.
    """
    counts, rows = np.zeros(len(values), int), np.arange(len(values))
    if values.shape[1] < 2 * _REACH:
        return counts
    around = np.r_[-_REACH:-2, 3 : _REACH + 1]
    for _ in range(_MOST_SPIKES):
        part = values if len(rows) == len(values) else values[rows]
        bends = np.abs(np.diff(part, 2, axis=1))
        times, each = np.argmax(bends, axis=1), np.arange(len(rows))
        others = bends[each[:, None], np.abs(times[:, None] + around) % bends.shape[1]]
        is_spike = bends[each, times] > _SPIKE * np.sort(others, axis=1)[:, -3]
        rows, times = rows[is_spike], times[is_spike] + 1
        if not len(rows):
            break
        values[rows, times] = (values[rows, times - 1] + values[rows, times + 1]) / 2
        counts[rows] += 1
    return counts


def scales_from(errors: np.ndarray) -> np.ndarray:
    """What to divide each channel by, given the size of its error.

    A channel at a node is not raised above the typical one, unless it is so much quieter that it
    must be in other units.
    """
    typical = np.median(errors[errors > 0]) if errors.any() else 1.0
    return np.where(errors > 0, np.clip(typical, errors, _QUIET * errors), typical)


def bad_channels(scales: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Those whose error is large both in itself and for the size of their signal."""
    relative = scales / np.maximum(sizes, np.finfo(float).tiny ** 0.5)
    return (scales > _BAD * np.median(scales)) & (relative > _BAD / 2 * np.median(relative))


def is_local(shapes: np.ndarray) -> np.ndarray:
    """For each column, whether one channel among many holds nearly all of it."""
    heights = power(shapes)
    return (len(shapes) >= _MANY) & (heights.max(axis=0) > _LOCAL * heights.sum(axis=0))


def doubt_of(shape: np.ndarray, is_bad: np.ndarray, is_peak: bool) -> str:
    """Why a pole of this shape is no mode, or nothing if it is one."""
    if is_local(shape[:, None])[0]:
        return "local"
    if power(shape[is_bad]).sum() > _FAULTY * power(shape).sum():
        return "faulty"
    return "" if is_peak else "unclear"


def named(names: Sequence[str], chosen: np.ndarray) -> str:
    """As in "channel 3" or "channels 3, 7 and 9"."""
    listed = [names[index] for index in chosen[:_MOST_NAMED]]
    if len(chosen) > _MOST_NAMED:
        listed.append(f"{len(chosen) - _MOST_NAMED} more")
    if len(listed) == 1:
        return f"channel {listed[0]}"
    return f"channels {', '.join(listed[:-1])} and {listed[-1]}"


def remove_ramps(values: np.ndarray, lowest: float) -> None:
    """In place: where slow motion fills a channel, take out the line that joins its ends.

    The jump from its end to its start would leak over the whole spectrum. Slow is under `lowest`
    cycles a sample, or under two cycles in all.

    """
    n_times = values.shape[1]
    if n_times < 2 * _REACH:
        return
    count = max(int(lowest * n_times), 4)
    means = values[:, : n_times // count * count].reshape(len(values), count, -1).mean(axis=2)
    rows = np.flatnonzero(2 * means.var(axis=1) > values[:, :: 1 + n_times // 997].var(axis=1))
    values[rows] -= np.outer(values[rows, -1] - values[rows, 0], np.linspace(0, 1, n_times))
