"""Snakemake starts jobs through a shell, and does not quote every path for it."""

import os
import shlex
import sys
from pathlib import Path

from wavefactor.studies.workflow.names import survives_shell


def shield_interpreter() -> None:
    """Have Python found on PATH if its own path needs quotes, as in `My Project/.venv`."""
    python = Path(sys.executable)
    if os.name == "posix" and shlex.quote(str(python)) != str(python):
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name


def check_cluster_paths(*paths: str | Path) -> None:
    """Raise if a shell would take a part of one of these paths for code."""
    for path in paths:
        if not survives_shell(str(path)):
            raise ValueError(
                f"Snakemake cannot pass {path} to a cluster job: it has a backslash, or an "
                'apostrophe together with ", $ or `. Rename it, or run without a cluster.'
            )
