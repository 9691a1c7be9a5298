"""Find dx, dy and dt among a file's named values: attributes, scalars or header lines."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator

from wavefactor.core.units import Kind, unit_scale
from wavefactor.io.axes.labels import split_label
from wavefactor.io.recording import Recording

Property = tuple[str, float, int]
"""A name with its unit, a value, and how far from the wavefield it is stored."""

# The step, what the value measures, whether the name is too loose to outrank another, and the name.
_NAMES: list[tuple[str, Kind, bool, str]] = [
    ("dt", "time", False, r"dt|delta ?t|t(ime)? ?(step|increment)|sampl(e|ing) ?(interval|period)"),
    ("dt", "frequency", False, r"fs|fps|sfreq|srate|abtastrate|(frame|output data) ?rate"),
    ("dt", "frequency", False, r"(sample|sampling|measurement) ?(frequency|freq|rate)"),
    ("dt", "frequency", True, r"sr|rate|scan ?rate"),
    ("dx", "position", False, r"dx|delta ?x|x ?(step|spacing)|spatial sampling interval"),
    ("dx", "position", False, r"(receiver|sensor|channel|geophone|trace|point) ?spacing"),
    ("dx", "position", True, r"spacing|spatial resolution"),
    ("dy", "position", False, r"dy|delta ?y|y ?(step|spacing)"),
]
_STATEMENT = re.compile(
    r"\b([^\W\d](?:[^\W\d]| ){0,40}(?:[(\[][^)\]]{1,12}[)\]])?)"  # name
    r"([:=,;\t \"]{1,60})"  # separator
    r"((?:\d{1,3}(?: \d{3})+|\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?)(?![\d.,]*\d)"  # value
    r"[ ,;\t\"]*([^\W\d][\w/]*(?![\w/]| *[:=]))?"  # unit
)


def stated_properties(text: str) -> Iterator[Property]:
    """The statements such as "Sample rate (Hz): 1000" or "dx = 2 m" in lines of prose."""
    for name, separator, written, unit in _STATEMENT.findall(unicodedata.normalize("NFKC", text)):
        # Where a comma follows the name, the next one ends the cell.
        number = written.partition(",")[0] if separator.endswith(",") else written
        if not re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):  # It may be one or a thousand.
            label = f"{split_label(name)[0]} ({unit})" if unit else name.strip()
            yield label, float(number.replace(" ", "").replace(",", ".")), 0


def adopt_steps(recording: Recording, properties: Iterable[Property]) -> None:
    """Fill in the steps that a recording lacks. The nearest statement decides, or else none."""
    found: dict[str, list[tuple[tuple[bool, int], float, str]]] = {}
    for label, value, distance in properties:
        words, unit = split_label(label)
        for step, kind, is_loose, pattern in _NAMES:
            si = value * ((unit_scale(unit, kind) or 0) if unit else 1)
            if re.fullmatch(pattern, words) and 0 < si < math.inf and 1 / si < math.inf:
                source = f"{label!r} = {value:g}" + ("" if unit else " (SI units assumed)")
                size = 1 / si if kind == "frequency" else si
                found.setdefault(step, []).append(((is_loose, distance), size, source))
    for step in (step for step in found if getattr(recording, step) is None):
        (rank, size, source), *others = sorted(found[step], key=lambda statement: statement[0])
        rival = next((s for s in others if not math.isclose(s[1], size, rel_tol=0.01)), None)
        if rival and rival[0] == rank:
            recording.notes.append(f"{source} and {rival[2]} disagree on {step}; give --{step}.")
        else:
            setattr(recording, step, size)
            overruled = f", not by {rival[2]}" if rival else ""
            recording.notes.append(f"The file gives {step} by {source}{overruled}.")
