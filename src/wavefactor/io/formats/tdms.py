"""National Instruments' TDMS."""

import logging
from importlib import import_module
from pathlib import Path
from typing import Any

import nptdms
import numpy as np
from nptdms.log import log_manager

from wavefactor.core.units import unit_kind, unit_scale
from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.axes.labels import axis_from_labels, label_kind, split_label
from wavefactor.io.axes.steps import adopt_steps
from wavefactor.io.limits import GuardedFile, require_room, require_stored
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose

_SILIXA = "SpatialResolution[m]"


def load(path: Path, name: str | None) -> Recording:
    """Read the channels of one group."""
    level = log_manager.log_level
    # npTDMS prints warnings for sound files too; truncation is checked here instead.
    log_manager.set_level(logging.ERROR)
    try:
        with GuardedFile(path) as stream:
            outline = nptdms.TdmsFile.read_metadata(stream)
            # An interrogator that is stopped leaves its last segment open.
            if outline.file_status.incomplete_final_segment and _SILIXA in outline.properties:
                return import_module("wavefactor.io.formats.fibre").load(path, name)
            _check_sizes(outline, path.stat().st_size)
            stream.seek(0)
            file = nptdms.TdmsFile.read(stream)
    finally:
        log_manager.set_level(level)
    groups = {group.name: group for group in file.groups() if _sensors(group)}
    title, group = choose("group", groups, name)
    sensors = _sensors(group)
    stated = file.properties | group.properties | sensors[0].properties
    unit = stated.get("wf_xunit_string", "")
    is_spectrum = (unit_kind(unit) or label_kind(stated.get("wf_xname", ""))) == "frequency"
    scale = unit_scale(unit, "frequency" if is_spectrum else "time") or 1
    intervals = [scale * channel.properties.get("wf_increment", 0) for channel in sensors]
    starts = [scale * channel.properties.get("wf_start_offset", 0) for channel in sensors]
    stamps = np.array([channel.properties.get("wf_start_time") for channel in sensors], "M8[us]")
    if not (is_spectrum or np.isnat(stamps).any()):
        starts = list((stamps - stamps[0]) / np.timedelta64(1, "s") + starts)
    across = axis_from_labels([channel.name for channel in sensors])
    recording = stack_channels([channel[:] for channel in sensors], across, intervals, starts)
    recording.notes.insert(0, f"The group {title!r} was read.")
    count = recording.values.shape[1]
    if recording.dt and is_spectrum:
        ticks = min(starts) + recording.dt * np.arange(count)
        recording.axes[1] = Axis("frequency", "the channels' properties say so", ticks, "Hz")
    for channel in group.channels():
        if len(channel) == count and _is_axis(channel):
            recording.axes[1] = _as_axis(channel)
    if _SILIXA in stated:
        # The nominal spacing, corrected for the fibre's refractive index.
        stated["dx (m)"] = stated[_SILIXA] * stated.get("Fibre Length Multiplier", 1)
        del stated[_SILIXA]
    adopt_steps(recording, [(k, v, 0) for k, v in stated.items() if isinstance(v, int | float)])
    return recording


def _check_sizes(outline: Any, file_bytes: int) -> None:
    channels = [channel for group in outline.groups() for channel in group.channels()]
    item_bytes = {channel.path: channel.dtype.itemsize for channel in channels}
    last_chunk = (outline.file_status.channel_statuses or {}).items()
    require_stored(sum(s.expected_length * item_bytes[key] for key, s in last_chunk), file_bytes)
    if outline.file_status.incomplete_final_segment:
        raise ReadError("it is truncated; copy it again once the recording has ended")
    # Each channel is held twice: as read, and stacked.
    require_room(2 * sum(len(channel) * channel.dtype.itemsize for channel in channels))


def _is_axis(channel: Any) -> bool:
    named = label_kind(channel.name) in ("time", "frequency")
    if channel.dtype.kind in "iuf" and named and len(split_label(channel.name)[0]) == 1:
        return bool((np.diff(channel[:]) > 0).all())
    return channel.dtype.kind == "M" or (channel.dtype.kind in "iuf" and named)


def _sensors(group: Any) -> list[Any]:
    return [c for c in group.channels() if len(c) and c.dtype.kind in "iufc" and not _is_axis(c)]


def _as_axis(channel: Any) -> Axis:
    ticks, unit = channel[:], channel.properties.get("unit_string") or split_label(channel.name)[1]
    if ticks.dtype.kind == "M":
        ticks, unit = (ticks - ticks[0]) / np.timedelta64(1, "s"), "s"
    reason = f"the channel {channel.name!r}, which is no sensor, runs along it"
    return Axis(label_kind(channel.name) or "time", reason, ticks, unit)
