"""Join channels that are named as the two parts of complex values."""

import re

import numpy as np

from wavefactor.core.units import Kind
from wavefactor.io.axes.labels import axis_from_labels
from wavefactor.io.recording import Axis, ReadError
from wavefactor.io.selection import cut

REAL, IMAGINARY, _MAGNITUDE, _PHASE, _COHERENCE, _DECIBELS, _DEGREES, _RADIANS = (
    re.compile(rf"(?<![a-z])({words})(?![a-z])", re.IGNORECASE)
    for words in (
        *("re|real(part|teil)?", "im|imag(inary|part|inärteil)?|complex"),
        *("mag(nitude)?|amp(l|litude)?|abs|modulus", "phase|angle|arg", "coh(erence)?"),
        *("db", "deg(rees?)?|°", "rad(ians?)?"),
    )
)


def join_parts(
    values: np.ndarray, line: Axis, kind: Kind, notes: list[str]
) -> tuple[np.ndarray, Axis]:
    """Rows of real and imaginary parts, or of a spectrum's magnitudes and phases, as complex."""
    names = (
        [] if line.names is None else [re.sub("(?<=[a-z])(?=[A-Z])", " ", n) for n in line.names]
    )
    reals, imaginaries, magnitudes, phases, coherences = (
        [row for row, name in enumerate(names) if part.search(name)]
        for part in (REAL, IMAGINARY, _MAGNITUDE, _PHASE, _COHERENCE)
    )
    if reals and len(reals) == len(imaginaries) and reals != imaginaries:
        kept, part, joined = reals, REAL, values[reals] + 1j * values[imaginaries]
    elif phases and kind == "frequency":
        kept, part = [row for row in magnitudes if row not in phases], _MAGNITUDE
        units = {(bool(_DEGREES.search(names[n])), bool(_RADIANS.search(names[n]))) for n in phases}
        if len(kept) != len(phases) or units not in ({(True, False)}, {(False, True)}):
            raise ReadError(
                "name its phases with (deg) or (rad), or export real and imaginary parts"
            )
        sizes = [10 ** (values[n] / 20) if _DECIBELS.search(names[n]) else values[n] for n in kept]
        joined = np.array(sizes) * np.exp(
            1j * values[phases] * (np.pi / 180 if (True, False) in units else 1)
        )
    else:
        return values, line
    if others := set(range(len(names))) - {*reals, *imaginaries, *magnitudes, *phases, *coherences}:
        raise ReadError(f"{names[min(others)]!r} is no part of its complex values; index it away")
    notes.append(f"The {len(names)} channels were joined as {len(kept)} of complex values.")
    labels = [part.sub("", names[row]).strip(" _-.") or names[row] for row in kept]
    return joined, axis_from_labels(labels) if line.coordinates is None else cut(line, kept)
