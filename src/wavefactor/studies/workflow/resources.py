"""What a job asks of a cluster. docs/cluster.md sets this against what jobs use.

A size is a number of values. Each retry asks for twice as much as the attempt before.
"""

import math
from collections.abc import Callable
from pathlib import Path

Resource = Callable[..., int]

# A cluster job holds three Pythons: two of Snakemake's, and the script.
BASE_MB = 1200
MB_PER_MILLION = 150
BASE_MINUTES = 5
MINUTES_PER_MILLION = 3
# So that the third attempt fits in a day.
MOST_MINUTES = 360
# A small file may be compressed, or hold waves that take long to fit.
SMALLEST_SCAN = 10_000_000


def memory(size: int = 0) -> Resource:
    return _doubling(BASE_MB + MB_PER_MILLION * size / 1e6)


def minutes(size: int = 0) -> Resource:
    return _doubling(min(BASE_MINUTES + MINUTES_PER_MILLION * size / 1e6, MOST_MINUTES))


def field_size(n_positions: int, n_times: int) -> int:
    """The field, and a square matrix over its shorter side."""
    return n_positions * n_times + min(n_positions, n_times) ** 2


def scan_size(path: Path) -> int:
    """A guess at four bytes a value, since reading every file would slow each start."""
    return max(path.stat().st_size // 4 if path.is_file() else 0, SMALLEST_SCAN)


def _doubling(first: float) -> Resource:
    return lambda wildcards, attempt: math.ceil(first) * 2 ** (attempt - 1)
