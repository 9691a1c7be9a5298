import hashlib
import os
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import yaml

from wavefactor.studies.data.files import copy_checked, download_checked

ROOT = Path(__file__).parents[2]
MEASURED = yaml.safe_load((ROOT / "config" / "measured.yaml").read_text())["measured"]
CONTENT = b"a published file"
SHA256 = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def published(tmp_path):
    path = tmp_path / "host" / "maker" / "scans" / "abc" / "data" / "scan.bin"
    path.parent.mkdir(parents=True)
    path.write_bytes(CONTENT)
    return path


@pytest.fixture
def host(tmp_path, published, monkeypatch):
    """The address of a server on loopback that holds the published file."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "host")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def build(folder, host, *targets, measured, **settings):
    """Run the workflow in `folder`, with every download sent to `host`."""
    url = host + "/{repository}/{commit}/{path}/{file}"
    (folder / "config").mkdir()
    (folder / "config" / "config.yaml").write_bytes((ROOT / "config" / "config.yaml").read_bytes())
    (folder / "mine.yaml").write_text(yaml.dump({"measured": measured | {"url": url}, **settings}))
    options = ["--snakefile", ROOT / "Snakefile", "--cores", "1", "--configfile", "mine.yaml"]
    subprocess.run(
        [sys.executable, "-m", "snakemake", *targets, *options],
        cwd=folder,
        env=os.environ | {"XDG_CACHE_HOME": str(folder / "cache")},
        check=True,
    )


def test_the_workflow_downloads_a_file_by_its_source(tmp_path, host):
    source = {"repository": "maker/scans", "commit": "abc", "path": "data"}
    measured = {"studies": {}, "sources": {"lab": source | {"files": {"scan.bin": SHA256}}}}
    target = "results/measured/data/lab/scan.bin"
    build(tmp_path, host, target, measured=measured)
    assert (tmp_path / target).read_bytes() == CONTENT


def test_the_workflow_scores_the_beam_from_a_local_folder(tmp_path, host, shared_data):
    measured = MEASURED | {"studies": {"beam": MEASURED["studies"]["beam"]}}
    build(tmp_path, host, measured=measured, data_folder=str(shared_data))
    table = pd.read_csv(tmp_path / "results" / "measured" / "beam.csv", index_col="method")
    assert len(table.loc["pca"]) == 2
    assert (table.loc["wavefactor", "mac"] >= 0.95).all()
    assert (table.loc["wavefactor", "frequency_error"].abs() <= 0.01).all()
    assert not (tmp_path / "results" / "tables").exists()


@pytest.mark.parametrize(
    ("name", "sha256", "cause"), [("scan.bin", "0" * 64, "SHA256"), ("other.bin", SHA256, "404")]
)
def test_a_failed_download_leaves_nothing(tmp_path, host, name, sha256, cause):
    with pytest.raises(ValueError, match=f"(?s){cause}.*data_folder"):
        download_checked(f"{host}/maker/scans/abc/data/{name}", sha256, tmp_path / "out" / name)
    assert not list((tmp_path / "out").iterdir())


@pytest.mark.parametrize(("name", "cause"), [("scan.bin", "checksum"), ("other.bin", "missing")])
def test_a_wrong_local_file_is_refused(tmp_path, published, name, cause):
    with pytest.raises(ValueError, match=cause):
        copy_checked(published.with_name(name), "0" * 64, tmp_path / name)
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("study", MEASURED["studies"])
def test_each_study_exists_and_its_files_have_their_checksums(tmp_path, shared_data, study):
    assert callable(import_module(f"wavefactor.studies.experiments.{study}").score)
    for source in MEASURED["studies"][study]:
        for name, sha256 in MEASURED["sources"][source]["files"].items():
            copy_checked(shared_data / source / name, sha256, tmp_path / name)
