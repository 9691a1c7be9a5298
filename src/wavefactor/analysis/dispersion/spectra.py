"""Repeated shots along a line, as the spectra of their working sensors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from wavefactor.analysis.inputs import line_record
from wavefactor.analysis.packets.gaps import fill_gaps
from wavefactor.core.geometry import grid_spacing
from wavefactor.core.linalg import EPSILON, power
from wavefactor.core.scan import Scan, positions_of, time_step_of

#: A wave has four real unknowns; as many values again are left to test it against.
SENSORS_PER_WAVE = 4
# As a share of the record. A longer taper would keep noise, and a shorter one would add leakage.
_TAPER = 0.02


class Spectra(NamedTuple):
    #: From the middle of the line, in units of `spacing`.
    positions: np.ndarray
    spacing: float
    #: Rising, and without zero.
    frequencies: np.ndarray
    #: Shots by frequencies by sensors, in units of `scale`; 0 where nothing was measured.
    values: np.ndarray
    scale: float
    #: Of a real record in time, the first shot's values without muting; else None.
    unmuted: np.ndarray | None
    #: A shot fills a part of its record, so only frequencies this many apart are independent.
    stride: int


def spectra_of(shots: Sequence[Scan]) -> Spectra:
    first = shots[0]
    _require_same_axes(shots)
    records = [line_record(shot, SENSORS_PER_WAVE, len(shots)) for shot in shots]
    scale = max(record.scale for _, record in records)
    sensors = np.unique(np.concatenate([record.sensors for _, record in records]))
    sensors = sensors[np.argsort(positions_of(first)[sensors])]
    places = positions_of(first)[sensors]
    values = np.array([Y[sensors] / scale for Y, _ in records])
    count, hertz = values.shape[2], first.frequencies
    is_real = hertz is None and not np.iscomplexobj(values)
    stride, unmuted = 1, None
    if hertz is None:
        hertz = fft.fftfreq(count, time_step_of(first))
        values = np.array([_varying(Y, places) for Y in values])
        if is_real:
            unmuted = fft.rfft(values[0]).T[1 : (count + 1) // 2] * 2 / count
        windows = np.array([event_window(Y) for Y in values])
        quiet = 1 - windows[:, None]
        values -= (values * quiet).sum(2, keepdims=True) / quiet.sum(2, keepdims=True).clip(1)
        values = fft.fft(values * windows[:, None]) * (1 + is_real) / count
        stride = int(count / windows.sum(axis=1).max())
    kept = hertz > 0 if is_real else hertz != 0
    if not kept.any():
        raise ValueError("Y holds no frequency but zero; give more times, or give frequencies=")
    order = np.flatnonzero(kept)[np.argsort(hertz[kept])]
    values = np.nan_to_num(values.swapaxes(1, 2)[:, order].astype(complex))
    spacing = grid_spacing(places)
    centred = (places - (places[0] + places[-1]) / 2) / spacing
    return Spectra(centred, spacing, hertz[order], values, scale, unmuted, stride)


def event_window(Y: np.ndarray) -> np.ndarray:
    """A weight for each time that mutes the quiet before and after a shot; ones for no shot.

    The shot is the likeliest interval of raised variance. The sensors share it, so no phase moves.
    """
    count, energies = Y.shape[1], power(Y)
    shares = energies / (energies.sum(axis=1, keepdims=True) + np.finfo(float).tiny)
    envelope = gaussian_filter1d(shares.sum(axis=0), _TAPER * count)
    inside, previous = envelope > np.median(envelope), np.zeros(count, bool)
    while inside.any() and not inside.all() and (inside != previous).any():
        loud = envelope[inside].mean()
        quiet = max(envelope[~inside].mean(), EPSILON * loud)
        # Where the rest holds most of the energy, it is more waves and not quiet.
        if loud <= 2 * quiet or envelope[inside].sum() <= envelope.sum() / 2:
            break
        odds = np.append(0, np.cumsum(envelope * (1 / quiet - 1 / loud) - np.log(loud / quiet)))
        end = np.argmax(odds - np.minimum.accumulate(odds))
        previous, inside = inside, np.isin(np.arange(count), range(odds[:end].argmin(), end))
    if (inside != previous).any() or not inside.any():
        return np.ones(count)
    return gaussian_filter1d(inside.astype(float), _TAPER * count)


def _varying(Y: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Y with its gaps filled and its offsets taken out; zeros for a dead sensor."""
    working = ~np.isnan(Y).all(axis=1)
    Y[working] = fill_gaps(Y[working], places[working] / grid_spacing(places[working]))
    # An offset would leak through the window, and its rounding would pass for a signal.
    varying = np.nan_to_num(Y - Y.mean(axis=1, keepdims=True))
    varying[np.abs(varying).max(axis=1) <= Y.shape[1] * EPSILON * np.abs(Y[:, 0])] = 0
    return varying


def _require_same_axes(shots: Sequence[Scan]) -> None:
    def axes(shot: Scan) -> dict[str, np.ndarray]:
        hertz = np.zeros(0) if shot.frequencies is None else shot.frequencies
        return {
            "shape": np.array(shot.values.shape),
            "spacing of the sensors": np.diff(positions_of(shot)),
            "time step": np.array(time_step_of(shot)),
            "frequencies": hertz,
        }

    expected = axes(shots[0])
    for number, shot in enumerate(shots[1:], 2):
        for name, axis in axes(shot).items():
            if axis.shape != expected[name].shape or not np.allclose(axis, expected[name], atol=0):
                raise ValueError(
                    f"shots 1 and {number} differ in their {name}; give repeats of one "
                    "measurement, or analyse each by itself"
                )
