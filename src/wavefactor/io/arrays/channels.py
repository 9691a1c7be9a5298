"""Join channels that a file stores one by one."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from wavefactor.core.units import Kind
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording


def stack_channels(
    series: Sequence[np.ndarray] | np.ndarray,
    across: Axis,
    intervals: Iterable[float] = (),
    starts: ArrayLike = 0.0,
    kind: Kind = "time",
) -> Recording:
    """Channels by samples, NaN where one starts late or ends early. Units are SI."""
    lengths, dt, notes = np.array([len(row) for row in series]), common_interval(intervals), []
    shifts = np.zeros(len(series), int)
    if dt and (spread := np.ptp(starts)) > 0.01 * dt:
        overlap = spread < dt * lengths.min()
        shifts = np.rint(overlap * (np.asarray(starts) - np.min(starts)) / dt).astype(int)
        remedy = "moved to the nearest sample" if overlap else "not moved"
        notes.append(f"The channels start up to {spread:g} apart, and were {remedy}.")
    shape, dtypes = (len(series), (lengths + shifts).max()), {row.dtype for row in series}
    if is_ragged := lengths.min() < shape[1]:
        notes.append("Samples before a channel's start or after its end were marked missing.")
    dtype = np.result_type(*dtypes, *[np.float32] * int(is_ragged))
    require_room(dtype.itemsize, shape)
    values = np.full(shape, np.nan if is_ragged else 0, dtype)
    for row, shift, channel in zip(values, shifts, series, strict=True):
        row[shift : shift + len(channel)] = channel
    along = Axis(kind, "the file stores each channel as a series")
    if dt and kind == "frequency":
        along.coordinates, along.unit = np.min(starts) + dt * np.arange(shape[1]), "Hz"
    return Recording(values, [across, along], dt=dt, notes=notes)


def common_interval(intervals: Iterable[float], tolerance: float = 1e-6) -> float | None:
    """The sampling interval that all channels share, if they state one."""
    if not (stated := [interval for interval in intervals if 0 < interval < np.inf]):
        return None
    if not np.allclose(stated, stated[0], rtol=tolerance, atol=0):
        span = f"{min(stated):g} s to {max(stated):g} s"
        raise ReadError(f"the channels are sampled at different intervals, {span}; keep one rate")
    return float(stated[0])
