"""Decode text files, whatever wrote them."""

import codecs
import re
from pathlib import Path

from wavefactor.io.limits import require_room

# Marks of no width, and the colour codes that text keeps when it is captured from a terminal.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]|\x1b\\[[0-9;]*[mK]")
# What Python spends on a line and its number, beyond its characters.
_LINE_BYTES = 150


def is_text(head: bytes) -> bool:
    """Whether the first bytes of a file look like text."""
    text = _INVISIBLE.sub("", head.decode(_encoding(head), errors="replace").rstrip("\0\x1a"))
    return len(re.findall(r"[\x00-\x08\x0e-\x1f]", text)) <= len(text) / 100


def read_lines(path: Path) -> tuple[list[str], list[str]]:
    """The lines of a text file, and a note if its encoding had to be assumed."""
    require_room(3 * path.stat().st_size)  # The bytes, the text and its lines are held at once.
    data = path.read_bytes()
    require_room(2 * len(data) + _LINE_BYTES * max(data.count(b"\n"), data.count(b"\r")))
    encoding, notes = _encoding(data[:4096]), []
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8" and not data.startswith(codecs.BOM_UTF8):
            # Digits are the same in every code page, so a wrong one can only garble names.
            encoding, notes = "cp1252", ["The text is not UTF-8; it was read as Windows-1252."]
        text = data.decode(encoding, errors="replace")
    return re.split(r"\r*\n|\r", _INVISIBLE.sub("", text.rstrip("\0\x1a"))), notes


def _encoding(head: bytes) -> str:
    # UTF-32 comes first because its little-endian mark begins with that of UTF-16.
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows as a zero beside nearly every byte.
    for high, low, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[high::2].count(0) > 0.4 * len(head) and 0 not in head[low::2]:
            return encoding
    return "utf-8"
