"""An entry of `datasets` as the options that the command would get."""

from argparse import Namespace
from itertools import product
from pathlib import Path
from typing import Any

from wavefactor.cli.commands import COMMANDS
from wavefactor.cli.parser import PAGE_FILE, parse

GRID_FOLDER = "grid"
COMPARISON_FILES = ("summary.csv", "shapes.csv", "shapes.png")
_GRID_KEYS = ("gamma", "lam")


def output_files(command: str) -> list[str]:
    return [*COMMANDS[command].files, PAGE_FILE, *(COMPARISON_FILES if command == "fit" else ())]


def dataset_runs(entry: dict[str, Any], folder: Path) -> list[Namespace]:
    """The options for each pair of γ and λ. All but the first pair write to folders of their own.

    Raises
    ------
    ValueError
        If the command refuses an option, or the file lies among the results.
    """
    settings = dict(entry)
    command, path = settings.pop("command"), settings.pop("path")
    if command not in COMMANDS:
        raise ValueError(f"command must be one of {', '.join(COMMANDS)}, not {command!r}")
    # Snakemake deletes a job's old outputs before the command can look at them.
    if Path(path).resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"{path} lies in the folder that its results replace; move it elsewhere")
    if settings.pop("baselines") and command != "fit":
        raise ValueError(f"baselines go with the command fit, not with {command}")
    grids = {key: _as_list(settings.pop(key)) for key in _GRID_KEYS if key in settings}
    runs: list[Namespace] = []
    for point in product(*grids.values()):
        pair = dict(zip(grids, point, strict=True))
        name = " ".join(f"{key}={value}".removesuffix(".0") for key, value in pair.items())
        out = folder / GRID_FOLDER / name if runs else folder
        words = [word for item in (settings | pair).items() for word in _words(*item)]
        runs.append(parse([command, f"--out={out}", *words, "--", path]))
    return runs


def _words(key: str, value: Any) -> list[str]:
    flag = f"--{key.replace('_', '-')}"
    if isinstance(value, bool):
        return [flag] if value else []
    if key == "band":
        value = [value[0] or 0, "inf" if value[1] is None else value[1]]
    return [flag, *map(str, value)] if isinstance(value, list) else [f"{flag}={value}"]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]
