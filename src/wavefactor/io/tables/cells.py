"""Read one cell of a table as a number, however it is spelled."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from wavefactor.io.recording import ReadError

_MISSING = re.compile(
    r"(?i)|[-+]?nan|n/?a|n\.a\.|<na>|null|none|nil|missing|\\n|[-–—]+|[?.]|#n/?[av]|#[a-z/0]+[!?]"
    r"|-?1\.#(ind|qnan)0*"
)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{mark}]\d{{3}})+([{decimal}]\d+)?")
    for mark, decimal in ((",", "."), (".", ","), (" '’", ".,"))
}
_PLAIN = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_CLOCK = re.compile(
    r"(?:[-\w/., ]{6,30}[T ])?(\d+):(\d\d)(?::(\d\d))?([.,]\d+)?(\s?[AP]M)?(?:Z| ?[-+][\d:]{2,5})?"
)
#: A cell such as "1,234", whose mark may set off decimals or thousands.
DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")


def parse_number(cell: str, decimal: str = ".") -> float | complex | None:
    """NaN for a missing value, and None for text. `decimal` only settles doubtful cells."""
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    if _MISSING.fullmatch(cell):
        return math.nan
    text = cell if cell.isascii() else re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell))
    # Spreadsheets keep a number as text by writing '1.5 or ="1.5".
    text = text.lstrip("'=").strip("\"'")
    for marks, pattern in _GROUPED.items():
        if pattern.fullmatch(text) and (marks != decimal or len(re.findall("[.,]", text)) > 1):
            text = re.sub(f"[{marks}]", "", text)
            break
    if "_" in text or text.endswith(",") or not re.search(r"\d|inf", text, re.IGNORECASE):
        return None
    text = text.replace(",", ".").lower()
    try:
        if text.endswith(("i", "j", "i)", "j)")):
            return complex(re.sub(r"\*?i(?!nf)", "j", text.replace(" ", "").replace("+-", "-")))
        return float(text.replace("d", "e"))  # Fortran writes 1.0D-3.
    except ValueError:
        return None


def parse_clock(cell: str) -> float | None:
    """Seconds from an arbitrary origin for a time of day, with or without a date."""
    if ":" not in cell or not (match := _CLOCK.fullmatch(cell)):
        return None
    *parts, fraction, half = match.groups()
    if parts[2] is None:  # Spreadsheets show 12:34.5 for minutes and seconds.
        parts = ["0", *parts[:2]] if fraction else [*parts[:2], "0"]
    hours, minutes, seconds = map(float, parts)
    hours = hours % 12 + 12 * ("P" in half) if half else hours
    return 3600 * hours + 60 * minutes + seconds + float((fraction or "0").replace(",", "."))


def content_of(cell: str) -> Literal["empty", "number", "clock", "text"]:
    if parse_number(cell) is not None:
        return "empty" if _MISSING.fullmatch(cell) else "number"
    return "text" if parse_clock(cell) is None else "clock"


def decimal_mark(cells: Iterable[str], likely: str, notes: list[str]) -> str:
    """The decimal mark that these cells use; `likely` is the one their delimiter suggests."""
    certain, doubtful, bare = {".": 0, ",": 0}, {}, False
    for cell in (cell for cell in cells if content_of(cell) == "number"):
        marks = re.findall("[.,]", cell)
        if match := DOUBTFUL.fullmatch(cell):
            doubtful[match[1]] = cell
        elif not marks:
            bare = bare or cell.strip("-+0") != ""
        elif not _GROUPED[marks[-1]].fullmatch(cell):
            certain[marks[-1]] += 1
        else:
            certain["." if marks[-1] == "," else ","] += 1
    if any(certain.values()):
        return max(certain, key=lambda mark: certain[mark])
    mark = likely if likely in doubtful else next(iter(doubtful), likely)
    if cell := doubtful.get(mark, ""):
        if bare and mark != likely:
            meanings = f"{cell.replace(mark, '')} or {cell.replace(mark, '.')}"
            raise ReadError(f"{cell!r} may mean {meanings}; save it with decimal points alone")
        if bare or mark == ",":
            notes.append(f"The {mark!r} in {cell!r} was taken as a decimal mark.")
    return mark
