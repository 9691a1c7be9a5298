"""Join channels that a file stores one by one."""

from collections.abc import Sequence

import numpy as np

from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording


def stack_channels(
    series: Sequence[np.ndarray], across: Axis, intervals: Sequence[float] = ()
) -> Recording:
    """Channels by samples, with short channels padded by NaN. `intervals` are their dt."""
    lengths = [len(channel) for channel in series]
    shape, notes = (len(series), max(lengths)), []
    if min(lengths) == max(lengths):
        require_room(series[0].itemsize, shape)
        values = np.stack(series)
    else:
        dtype = np.result_type(np.float32, *{channel.dtype for channel in series})
        require_room(dtype.itemsize, shape)
        values = np.full(shape, np.nan, dtype)
        for row, channel in zip(values, series, strict=True):
            row[: len(channel)] = channel
        notes.append(
            f"The channels hold {min(lengths)} to {max(lengths)} samples; "
            "the ends of the short ones were marked missing."
        )
    along = Axis("time", "the file stores each channel as a series")
    return Recording(values, [across, along], dt=common_interval(intervals), notes=notes)


def common_interval(intervals: Sequence[float]) -> float | None:
    """The sampling interval that all channels share, if they state one."""
    if not intervals or not 0 < intervals[0] < np.inf:
        return None
    if not np.allclose(intervals, intervals[0], rtol=1e-6, atol=0):
        raise ReadError(
            f"its channels are sampled at different intervals, {min(intervals):g} s to "
            f"{max(intervals):g} s; save only those of one rate"
        )
    return float(intervals[0])
