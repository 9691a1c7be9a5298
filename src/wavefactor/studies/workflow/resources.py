"""What a job asks of a cluster. docs/cluster.md sets this against what jobs use.

Each retry asks for twice as much as the attempt before.
"""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

Resource = Callable[..., int]
#: A number of values, or a function that gives it from a job's wildcards.
Size = int | Callable[[Any], int]

# A cluster job holds three Pythons: two of Snakemake's, and the script.
BASE_MB = 1200
MB_PER_MILLION = 150
BASE_MINUTES = 5
MINUTES_PER_MILLION = 3
# So that the third attempt fits in a day.
MOST_MINUTES = 360
# A small file may be compressed, or hold waves that take long to fit.
SMALLEST_SCAN = 10_000_000


def memory(size: Size = 0) -> Resource:
    return _doubling(size, lambda millions: BASE_MB + MB_PER_MILLION * millions)


def minutes(size: Size = 0) -> Resource:
    return _doubling(
        size, lambda millions: min(BASE_MINUTES + MINUTES_PER_MILLION * millions, MOST_MINUTES)
    )


def field_size(n_positions: int, n_times: int) -> int:
    """The field, and a square matrix over its shorter side."""
    return n_positions * n_times + min(n_positions, n_times) ** 2


def scan_size(files: Iterable[Path]) -> int:
    """A guess at four bytes a value, since reading every file would slow each start."""
    return max(sum(file.stat().st_size for file in files if file.is_file()) // 4, SMALLEST_SCAN)


def _doubling(size: Size, first: Callable[[float], float]) -> Resource:
    def resource(wildcards: Any, attempt: int) -> int:
        values = size(wildcards) if callable(size) else size
        return math.ceil(first(values / 1e6)) * 2 ** (attempt - 1)

    return resource
