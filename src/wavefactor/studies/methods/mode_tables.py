"""The methods that give a structure's mode table. The peers' settings are the best of those tried
on seeds from 1000.
"""

from collections.abc import Callable
from functools import partial
from importlib import import_module

import pandas as pd

from wavefactor.fitting.factorization import factorize
from wavefactor.simulate.structure import Structure
from wavefactor.studies.study import Skip

PEERS = ("ssi", "lscf", "bopdmd")


def methods() -> dict[str, Callable[[Structure], pd.DataFrame]]:
    """The peers are imported here, so that no import is timed. A missing one skips its rows."""
    found: dict[str, Callable[[Structure], pd.DataFrame]] = {"wavefactor": _ours}
    for peer in PEERS:
        try:
            found[peer] = import_module(f"{__package__}.{peer}").mode_table
        except ModuleNotFoundError as error:
            found[peer] = partial(_missing, error.name)
    return found


def _ours(structure: Structure) -> pd.DataFrame:
    return factorize(structure.scan, band=structure.band).modes


def _missing(package: str | None, structure: Structure) -> pd.DataFrame:
    raise Skip(f"{package} is not installed; install wavefactor[peers,workflow]")
