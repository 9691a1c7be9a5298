import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from wavefactor.studies.workflow.config import load_config

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent


@pytest.fixture(scope="session")
def load():
    """The default config with these changes, as the workflow reads it."""

    def load(overrides="{}", without=()):
        raw = yaml.safe_load((ROOT / "config" / "config.yaml").read_text(encoding="utf-8"))
        update_config(raw, yaml.safe_load(overrides))
        kept = {key: value for key, value in raw.items() if key not in without}
        return load_config(kept, ROOT / "workflow" / "schemas" / "config.schema.yaml")

    return load


@pytest.fixture(scope="session")
def copy_project():
    def copy(folder):
        folder.mkdir(exist_ok=True)
        shutil.copy(ROOT / "Snakefile", folder)
        for name in ("config", "profiles", "src", "workflow"):
            shutil.copytree(ROOT / name, folder / name)
        return folder

    return copy


@pytest.fixture(scope="session")
def run_snakemake():
    """Run it in a copy of the project, with `overrides` merged into the config last."""

    def run(project, *arguments, files=("config/quick.yaml",), exit_code=0, **overrides):
        (project / "overrides.yaml").write_text(yaml.safe_dump(overrides, sort_keys=False))
        paths = {
            "PYTHONPATH": str(project / "src"),
            "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
        }
        result = subprocess.run(
            [BIN / "snakemake", *arguments, "--configfile", *files, "overrides.yaml"],
            cwd=project,
            env=os.environ | paths,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        assert result.returncode == exit_code, result.stdout
        return result.stdout

    return run
