"""Multichannel WAV."""

import warnings
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from wavefactor.io.limits import GuardedFile, require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import refuse_name


def load(path: Path, name: str | None) -> Recording:
    """Read the samples as stored: integers stay counts."""
    refuse_name(name)
    require_room(path.stat().st_size)
    with GuardedFile(path) as stream, warnings.catch_warnings(record=True, action="always") as told:
        try:
            rate, samples = wavfile.read(stream)
        except ValueError as error:
            if "Unknown wave file format" not in str(error):
                raise
            raise ReadError("its sound is compressed; save it as PCM or floating point") from error
    if any("EOF" in str(warning.message) for warning in told):
        raise ReadError("it is truncated: it ends before its header says; copy or save it again")
    if samples.dtype == np.uint8:  # Eight-bit WAV alone is unsigned, with silence at 128.
        samples = samples.astype(np.int16) - 128
    axes = [Axis("time", "WAV stores one sample of every channel after another"), Axis()]
    return Recording(samples, axes[: samples.ndim], dt=1 / rate if rate else None)
