"""A line scan as the spectra of its working sensors."""

from typing import NamedTuple

import numpy as np

from wavefactor.analysis.completion.completion import find_completion
from wavefactor.analysis.dispersion.event import event_window
from wavefactor.analysis.dispersion.waves import SENSORS_PER_WAVE
from wavefactor.analysis.inputs import line_record
from wavefactor.core.scan import Scan, positions_of, time_step_of

# Measured at the peak of memory.
_BYTES_A_VALUE = 150


class Spectra(NamedTuple):
    positions: np.ndarray
    #: Rising, and without zero.
    frequencies: np.ndarray
    #: Working sensors by frequencies, in units of `scale`.
    values: np.ndarray
    scale: float
    #: The working sensors in time, not muted; None for complex records and for spectra.
    signals: np.ndarray | None


def spectra_of(scan: Scan) -> Spectra:
    values, record = line_record(scan, SENSORS_PER_WAVE, _BYTES_A_VALUE)
    places, frequencies = positions_of(scan), scan.frequencies
    values, places, count = values[record.sensors], places[record.sensors], values.shape[1]
    values /= record.scale
    signals, is_real_record = None, frequencies is None and not np.iscomplexobj(values)
    if frequencies is None:
        hertz = np.fft.fftfreq(count, time_step_of(scan))
        if record.has_gaps:
            values = find_completion(Scan(values, positions=places)).values
        # An offset would leak through the window into the lowest frequencies.
        values -= values.mean(axis=1, keepdims=True)
        signals = values if is_real_record else None
        values = np.fft.fft(values * event_window(values)) * (1 + is_real_record) / count
    else:
        hertz = frequencies
    kept = hertz > 0 if is_real_record else hertz != 0
    if not kept.any():
        raise ValueError("Y holds no frequency but zero; give more times, or give frequencies=")
    order = np.flatnonzero(kept)[np.argsort(hertz[kept])]
    values = values[:, order].astype(complex)
    return Spectra(places, hertz[order], values, record.scale, signals)
