"""Which code made a result."""

import platform
import subprocess
from importlib.metadata import PackageNotFoundError, version

from wavefactor.studies.workflow.code_hash import PACKAGE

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


def package_versions() -> dict[str, str]:
    """The versions of Python and of the packages that can change a result."""
    return {"Python": platform.python_version()} | {
        name: _version(name) for name in REPORTED_PACKAGES
    }


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # Its baseline has failed, which must not cost the page.
        return "not installed"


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
