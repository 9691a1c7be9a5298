"""`wavefactor init`, from the checkout and from a wheel."""

import os
import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest
import yaml

from wavefactor.cli import deployment
from wavefactor.cli.main import main

ROOT = Path(__file__).parents[2]


def contents(folder):
    files = filter(Path.is_file, folder.rglob("*"))
    return {file.relative_to(folder): file.read_bytes() for file in files}


@pytest.fixture
def project(tmp_path):
    assert main(["init", str(tmp_path / "new" / "project")]) == 0
    return tmp_path / "new" / "project"


def test_a_wheel_built_from_the_sdist_deploys_the_same_files(project, tmp_path):
    def build(target, source):
        command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", tmp_path]
        subprocess.run(command, cwd=source, check=True)

    build("sdist", ROOT)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        sdist.extractall(tmp_path / "source", filter="data")
    build("wheel", next((tmp_path / "source").iterdir()))
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    # Without site-packages, nothing can come from the checkout.
    command = [sys.executable, "-S", "-m", "wavefactor", "init", tmp_path / "deployed"]
    output = subprocess.check_output(command, cwd=tmp_path / "site", text=True)
    assert contents(tmp_path / "deployed") == contents(project)
    assert 'pip install ".[workflow]"' in output
    assert len(list((tmp_path / "site").rglob("page.html"))) == 1


def test_every_path_that_the_project_names_is_in_it(project):
    links = [
        page.parent / target
        for page in project.rglob("*.md")
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 20
    assert [link for link in links if not link.exists()] == []
    environment = yaml.safe_load((project / "workflow" / "envs" / "jobs.yaml").read_text())
    for line in environment["dependencies"][-1]["pip"]:
        assert Path(os.path.normpath(project / ".snakemake/conda" / line.split()[1])).is_file()


def test_it_says_what_to_run_next(tmp_path, capsys):
    deployment.deploy(tmp_path / "my project")
    output = capsys.readouterr().out
    assert f"cd '{tmp_path / 'my project'}'" in output
    assert "snakemake --cores" in output
    assert "pip install" not in output


def test_a_second_run_restores_only_what_is_missing(project):
    (project / "notes.txt").write_text("mine")
    before = contents(project)
    (project / "Snakefile").unlink()
    assert main(["init", str(project)]) == 0
    assert contents(project) == before


@pytest.mark.parametrize("name", ["config/config.yaml", "workflow"])
def test_a_file_in_the_way_stops_it_before_it_writes(tmp_path, capsys, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    assert main(["init", str(tmp_path)]) == 2
    assert f"would overwrite {tmp_path / name}" in capsys.readouterr().err
    assert contents(tmp_path) == {Path(name): b"mine"}


def test_importing_the_library_loads_nothing_of_the_workflow():
    code = "import sys; from wavefactor import *; import wavefactor.baselines; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "wavefactor.fitting.factorization" in loaded
    assert not loaded & {"snakemake", "pydmd", "PyEMD"}
