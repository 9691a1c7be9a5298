"""What a claim is, and how it finds its evidence."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

Tables = dict[str, pd.DataFrame]
# What we found, whether the claim holds in full, and whether it holds in part.
Finding = tuple[str, bool, bool]

# The paper accepts a mode error "of the order of 0.01"; its best noisy cell, 0.063, counts.
GOOD_ERROR = 0.1


class NotTested(Exception):
    """The config left out an experiment that the claim needs, or a method failed."""


@dataclass(frozen=True)
class Claim:
    claim: str
    paper: str
    rule: str
    check: Callable[[Tables], Finding]


def claim(text: str, paper: str, rule: str) -> Callable[[Callable[[Tables], Finding]], Claim]:
    return partial(Claim, text, paper, rule)


def scored_rows(tables: Tables, name: str, score: str, **where: object) -> pd.DataFrame:
    """The rows of a table that have this score and match `where`; there is at least one."""
    table = tables[name].dropna(subset=score)
    for column, value in where.items():
        table = table[table[column] == value]
    if table.empty:
        raise NotTested(f"a row of {name}.csv for {', '.join(map(str, where.values())) or score}")
    return table
