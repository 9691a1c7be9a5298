"""Which code made a result."""

import hashlib
import platform
import subprocess
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
REPORTED_PACKAGES = (
    "wavefactor",
    "snakemake",
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "scikit-learn",
    "pydmd",
    "EMD-signal",
)


def code_hash(*parts: str) -> str:
    """Hash files and folders of the package, named relative to it.

    Snakemake does not see imported code. With this hash among its params, a rule reruns when
    that code changes.
    """
    digest = hashlib.sha256()
    for part in parts:
        path = PACKAGE / part
        for file in sorted(path.rglob("*.py")) if path.is_dir() else [path]:
            digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


def package_versions() -> dict[str, str]:
    """The versions of Python and of the packages that can change a result."""
    return {"Python": platform.python_version()} | {
        name: version(name) for name in REPORTED_PACKAGES
    }


def commit() -> str:
    """The package's commit, marked `-dirty` if it has uncommitted changes."""

    def git(*arguments: str) -> str:
        command = ["git", *arguments]
        return subprocess.check_output(command, cwd=PACKAGE, text=True, stderr=subprocess.DEVNULL)

    try:
        # An installed copy may lie inside someone else's repository.
        git("ls-files", "--error-unmatch", "__init__.py")
        return git("describe", "--always", "--dirty", "--abbrev=12").strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown (not a git checkout)"
