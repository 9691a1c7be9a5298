"""National Instruments' TDMS."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nptdms
import numpy as np
from nptdms.log import log_manager

from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.axes.labels import label_kind, split_label, unit_kind, unit_scale
from wavefactor.io.limits import GuardedFile, require_room, require_stored
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose
from wavefactor.io.tables.header import axis_from_labels
from wavefactor.io.tables.steps import Property, adopt_steps


def load(path: Path, name: str | None) -> Recording:
    """Read the channels of one group."""
    level = log_manager.log_level
    # npTDMS prints warnings for sound files too; truncation is checked here instead.
    log_manager.set_level(logging.ERROR)
    try:
        with GuardedFile(path) as stream:
            outline = nptdms.TdmsFile.read_metadata(stream)
            _check_sizes(outline, path.stat().st_size)
            stream.seek(0)
            file = nptdms.TdmsFile.read(stream)
    finally:
        log_manager.set_level(level)
    groups = {group.name: group for group in file.groups() if _sensors(group)}
    title, group = choose("group", groups, name)
    sensors = _sensors(group)
    intervals = [c.properties["wf_increment"] for c in sensors if "wf_increment" in c.properties]
    across = axis_from_labels([channel.name for channel in sensors])
    recording = stack_channels([channel[:] for channel in sensors], across, intervals)
    recording.notes.insert(0, f"The group {title!r} was read.")
    _set_last_axis(recording, group, sensors[0].properties)
    adopt_steps(recording, _properties(file.properties | group.properties | sensors[0].properties))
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


def _set_last_axis(recording: Recording, group: Any, waveform: dict[str, Any]) -> None:
    count = recording.values.shape[1]
    unit = waveform.get("wf_xunit_string", "")
    if recording.dt and unit_kind(unit) == "frequency":
        ticks = waveform.get("wf_start_offset", 0) + recording.dt * np.arange(count)
        recording.axes[1] = Axis("frequency", "the channels' properties say so", ticks, unit)
    elif recording.dt:
        recording.dt *= unit_scale(unit, "time") or 1
    for channel in group.channels():
        if len(channel) == count and _is_axis(channel):
            ticks = channel[:]
            unit = channel.properties.get("unit_string") or split_label(channel.name)[1]
            if ticks.dtype.kind == "M":
                ticks, unit = (ticks - ticks[0]) / np.timedelta64(1, "s"), "s"
            reason = f"the channel {channel.name!r}, which is no sensor, runs along it"
            recording.axes[1] = Axis(label_kind(channel.name) or "time", reason, ticks, unit)


def _properties(stated: dict[str, Any]) -> Iterator[Property]:
    # Fibre-optic interrogators give a nominal spacing and a correction for the fibre's index.
    if "SpatialResolution[m]" in stated:
        spacing = stated["SpatialResolution[m]"] * stated.get("Fibre Length Multiplier", 1)
        yield "channel spacing", spacing, "m"
    for key, value in stated.items():
        if isinstance(value, int | float):
            yield key, value, ""
