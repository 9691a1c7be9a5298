"""Join channels that are named as the two parts of complex values."""

import re

import numpy as np

from wavefactor.core.units import Kind
from wavefactor.io.axes.labels import axis_from_labels
from wavefactor.io.recording import Axis, ReadError
from wavefactor.io.selection import cut

REAL, IMAGINARY, _MAGNITUDE, _PHASE, _COHERENCE = (
    re.compile(rf"(?<![a-z])({words})(?![a-z])", re.IGNORECASE)
    for words in (
        *("re|real(part|teil)?", "im|imag(inary|part|inärteil)?|complex"),
        *("mag(nitude)?|amp(l|litude)?|abs|modulus", "phase|angle|arg", "coh(erence)?"),
    )
)


def join_parts(
    rows: np.ndarray, line: Axis, kind: Kind, notes: list[str]
) -> tuple[np.ndarray, Axis]:
    """Rows of real and imaginary parts, or of a spectrum's magnitudes and phases, as complex."""
    names = [] if line.names is None else line.names.tolist()
    reals, imaginaries, magnitudes, phases, _ = found = [
        [row for row, name in enumerate(names) if part.search(name)]
        for part in (REAL, IMAGINARY, _MAGNITUDE, _PHASE, _COHERENCE)
    ]
    if reals and len(reals) == len(imaginaries) and reals != imaginaries:
        kept, part, joined = reals, REAL, rows[reals] + 1j * rows[imaginaries]
    elif phases and kind == "frequency":
        kept, part = [row for row in magnitudes if row not in phases], _MAGNITUDE
        units = {"".join(re.findall("deg|°|rad", names[row].lower())) for row in phases}
        if len(kept) != len(phases) or units not in ({"deg"}, {"°"}, {"rad"}):
            raise ReadError("name each phase (deg) or (rad), or export real and imaginary parts")
        sizes = np.array([10 ** (rows[n] / 20) if "dB" in names[n] else rows[n] for n in kept])
        joined = sizes * np.exp(1j * (rows[phases] if "rad" in units else np.radians(rows[phases])))
    else:
        return rows, line
    if others := set(range(len(names))).difference(*found):
        raise ReadError(f"{names[min(others)]!r} is no part of its complex values; index it away")
    notes.append(f"The {len(names)} channels were joined as {len(kept)} of complex values.")
    labels = [part.sub("", names[row]).strip(" _-.") or str(row + 1) for row in kept]
    return joined, axis_from_labels(labels) if line.coordinates is None else cut(line, kept)
