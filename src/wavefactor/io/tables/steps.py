"""Find dx and dt among a file's named values: attributes, scalars or header lines."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator

from wavefactor.io.axes.labels import split_label, unit_scale
from wavefactor.io.recording import Kind, Recording
from wavefactor.io.tables.cells import doubtful_mark

Property = tuple[str, float, str]
"""A name, a value and a unit, which is empty when it is unknown or is part of the name."""

_NAMES: dict[Kind, str] = {
    "time": r"dt|delta ?t|time ?(step|increment)|(sample|sampling) ?(interval|period)",
    "frequency": r"fs|sr|fps|rate|sfreq|srate|(sample|sampling|frame|scan|output data) ?rate"
    r"|(sample|sampling|measurement) ?(frequency|freq)|abtastrate",
    "position": r"dx|delta ?x|((receiver|sensor|channel|geophone|trace|point) ?)?spacing"
    r"|spatial sampling interval",
}
_STATEMENT = re.compile(
    r"\b([^\W\d](?:[^\W\d]| ){0,40}(?:[(\[][^)\]]{1,12}[)\]])?)"  # name
    r"([:=,;\t \"]{1,60})"  # separator
    r"((?:\d{1,3}(?: \d{3})+|\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?)(?![\d.,]*\d)"  # value
    r"[ ,;\t\"]*([^\W\d][\w/]*(?![\w/]| *[:=]))?"  # unit
)


def stated_properties(lines: Iterable[str]) -> Iterator[Property]:
    """The statements such as "Sample rate (Hz): 1000" or "dx = 2 m" in lines of prose."""
    for line in lines:
        plain = unicodedata.normalize("NFKC", line[:1000])
        for name, separator, written, unit in _STATEMENT.findall(plain):
            # Where a comma follows the name, the next one ends the cell.
            number = written.partition(",")[0] if separator.endswith(",") else written
            # "1,000" may be one or a thousand.
            if doubtful_mark(number) != ",":
                yield name.strip(), float(number.replace(" ", "").replace(",", ".")), unit


def adopt_steps(recording: Recording, properties: Iterable[Property]) -> None:
    """Fill in the steps that a recording lacks from the first properties that give them."""
    for name, value, stated_unit in properties:
        words, unit = split_label(name)
        unit = stated_unit or unit
        for kind, pattern in _NAMES.items():
            step = "dx" if kind == "position" else "dt"
            scale = unit_scale(unit, kind) if unit else 1.0
            if not re.fullmatch(pattern, words) or getattr(recording, step) is not None:
                continue
            if scale and 0 < (si := value * scale) < math.inf and 1 / si < math.inf:
                setattr(recording, step, 1 / si if kind == "frequency" else si)
                source = f"{name!r} = {value:g} {unit or '(SI units assumed)'}"
                recording.notes.append(f"The file gives {step} by {source}.")
