"""What a column's or variable's name says: which quantity it is, and in which unit."""

import re
import unicodedata

from wavefactor.io.recording import Kind

_UNITS: dict[Kind, dict[str, float]] = {
    "time": {
        "s|secs?|seconds?": 1.0,
        "ms|msecs?|milliseconds?": 1e-3,
        "[uμ]s|[uμ]secs?|microseconds?": 1e-6,
        "ns|nsecs?|nanoseconds?": 1e-9,
        "ps|picoseconds?": 1e-12,
        "min|minutes?": 60.0,
        "h|hours?": 3600.0,
        "days?": 86400.0,
    },
    "frequency": {
        "hz|hertz|1/s|s/s|sa/s|sps|fps": 1.0,
        "khz|ks/s|ksa/s|ksps": 1e3,
        "mhz|ms/s|msa/s|msps": 1e6,
        "ghz|gs/s|gsa/s": 1e9,
        "rad/s": 0.15915494309189535,
    },
    "position": {
        "m|meters?|metres?": 1.0,
        "km": 1e3,
        "cm": 1e-2,
        "mm|millimeters?|millimetres?": 1e-3,
        "[uμ]m|microns?": 1e-6,
        "nm": 1e-9,
        "in|inch|inches": 0.0254,
        "ft|feet": 0.3048,
    },
}
_QUANTITIES: dict[Kind, str] = {
    "time": r"tt?|t ?(vec|vector|axis)|(\w+ )?(times?|timestamps?)( (vec|vector|axis|stamp|utc))?"
    r"|timevec|date|datetime|elapsed|seconds?|zeit|temps|tiempo|tempo|tijd|tid|czas|время|时间",
    "frequency": r"f|f ?(vec|axis)|freqs?|frequency|frequencies|frequenz|frequence|frecuencia",
    "position": r"[xyz]|[xyz] ?(vec|axis|pos|position|coords?)|pos|dist|depths?|offsets?"
    r"|(\w+ )?(positions?|distances?|locations?)",
}


def unit_scale(unit: str, kind: Kind) -> float | None:
    """The SI value of a unit of this kind, or None if it is not one."""
    # NetCDF writes times as "seconds since 1970-01-01".
    text = unicodedata.normalize("NFKC", unit).lower().partition(" since ")[0].strip(" ()[]")
    return next((si for name, si in _UNITS[kind].items() if re.fullmatch(name, text)), None)


def unit_kind(unit: str) -> Kind | None:
    """The quantity that a unit measures."""
    return next((kind for kind in _UNITS if unit_scale(unit, kind)), None)


def split_label(label: str) -> tuple[str, str]:
    """Lower-case words and unit of a label such as "Time (ms)", "t_ms" or "SampleRate[Hz]"."""
    name, unit = unicodedata.normalize("NFKC", label).strip(), ""
    tail = re.fullmatch(r"(.+?)(?: in |[ _/,.-]|(?<=[a-z])(?=[A-Z][a-z]+$))([^\W_]+)", name)
    if bracketed := re.fullmatch(r"([^(\[]*)[(\[]([^)\]]*)[)\]]\W*", name):
        name, unit = bracketed[1], bracketed[2].strip()
    elif tail and unit_kind(tail[2]):
        name, unit = tail[1], tail[2]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).lower()
    plain = "".join(
        char for char in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(char)
    )
    return " ".join(re.findall(r"[^\W_]+", plain)), unit


def label_kind(label: str) -> Kind | None:
    """The axis that a label names, if any."""
    words, unit = split_label(label)
    for kind, pattern in _QUANTITIES.items():
        if re.fullmatch(pattern, words):
            # "T (°C)" and "F (N)" are measurements.
            foreign = len(words) == 1 and unit and not unit_scale(unit, kind)
            return None if foreign else kind
    return None
