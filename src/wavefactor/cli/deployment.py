"""`wavefactor init`: copy the workflow to a folder of the user's."""

import os
import shlex
import shutil
import tomllib
from importlib.util import find_spec
from pathlib import Path

from wavefactor.core.atomic import atomic_path

_PACKAGE = Path(__file__).parents[1]
_WORKFLOW_EXTRA = ("snakemake", "pydmd", "PyEMD")


def deploy(folder: Path) -> None:
    """Write the files that `folder` lacks, or nothing if it has other files by their names."""
    new = {
        folder / name: source
        for name, source in _project_files().items()
        if not _same(folder / name, source)
    }
    clashes = sorted({clash for target in new if (clash := _in_the_way(target))})
    if clashes:
        others = f" and {len(clashes) - 1} more" if len(clashes) > 1 else ""
        raise ValueError(
            f"init would overwrite {clashes[0]}{others}, so it wrote nothing; choose another folder"
        )
    for target, source in new.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(target) as temporary:
            shutil.copyfile(source, temporary)
    print(_next_steps(folder))


def _project_files() -> dict[Path, Path]:
    """Each file's source, by its place in a project."""
    root = _PACKAGE / "project"
    if root.is_dir():
        parts = list(root.iterdir())
    else:
        # An editable install: take from the checkout what a wheel would hold.
        root = _PACKAGE.parents[1]
        settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
        wheel = settings["tool"]["hatch"]["build"]["targets"]["wheel"]
        parts = [root / name for name in wheel["force-include"]]
    files = (path for part in parts for path in (part, *part.rglob("*")) if path.is_file())
    return {file.relative_to(root): file for file in files if file.suffix != ".pyc"}


def _same(target: Path, source: Path) -> bool:
    return target.is_file() and target.read_bytes() == source.read_bytes()


def _in_the_way(target: Path) -> Path | None:
    """The target if it exists, or else a file that lies where one of its folders must go."""
    nearest = next(path for path in (target, *target.parents) if os.path.lexists(path))
    return nearest if nearest == target or not nearest.is_dir() else None


def _next_steps(folder: Path) -> str:
    lines = [f"The workflow is in {folder}; config/README.md there explains its settings."]
    if not all(map(find_spec, _WORKFLOW_EXTRA)):
        lines += [
            "It needs the workflow extra. In a clone of wavefactor, or with the path of its wheel "
            "for the dot, run:",
            '  pip install ".[workflow]"',
        ]
    lines += [
        "Next:",
        f"  cd {shlex.quote(str(folder.absolute()))}",
        "  snakemake --cores 2 --configfile config/quick.yaml   # a small trial",
        "  snakemake --cores 8                                  # the whole paper",
    ]
    return "\n".join(lines)
