"""Option values, from the text that people type. A wrong one is refused before a file is read."""

import math
from argparse import ArgumentTypeError
from collections.abc import Callable


def positive(text: str) -> float:
    return _number(text, "a number above zero", lambda value: 0 < value < math.inf)


def count(text: str) -> int:
    return int(_number(text, "a whole number of 1 or more", lambda n: n >= 1 and n % 1 == 0))


def band_edge(text: str) -> float:
    return _number(text, "a frequency in Hz, 0 or inf", lambda value: value >= 0)


def auto_or_positive(text: str) -> float | str:
    if text == "auto":
        return text
    return _number(text, "auto or a number above zero", lambda value: 0 < value < math.inf)


def auto_or_non_negative(text: str) -> float | str:
    if text == "auto":
        return text
    return _number(text, "auto or a number of 0 or more", lambda value: 0 <= value < math.inf)


def _number(text: str, wanted: str, is_valid: Callable[[float], bool]) -> float:
    """A number or a quotient, since a time step is best known as 1/15000."""
    numerator, slash, denominator = text.partition("/")
    try:
        value = float(numerator) / (float(denominator) if slash else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not is_valid(value):
        raise ArgumentTypeError(f"must be {wanted}, not {text!r}")
    return value
