"""Checks on the simulators' parameters, each named by its keyword."""

from wavefactor.core import checks


def require_count(**counts: int) -> None:
    for name, count in counts.items():
        checks.count(name, count)


def require_positive(**values: float) -> None:
    for name, value in values.items():
        checks.number(name, value)


def require_non_negative(**values: float) -> None:
    for name, value in values.items():
        checks.number(name, value, zero_allowed=True)
