"""Build config/quick.yaml once, in a copy of the project, and question that build."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from markupsafe import escape
from matplotlib.image import imread

from wavefactor.studies import tables
from wavefactor.studies.methods import baseline_runs
from wavefactor.studies.records import load_records, save_records
from wavefactor.studies.workflow.names import dataset_folder, identifier

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent
AWKWARD_NAME = '=Zoë\'s "scan" <script> $x^$'
# Python runs this as it starts. It kills the whole build half-way through a job's second table.
SABOTAGE = """
import os, signal, pandas

def to_csv(table, path, write=pandas.DataFrame.to_csv, **options):
    write(table, path, **options)
    if "gain" in table:
        os.truncate(path, os.path.getsize(path) // 2)
        os.killpg(0, signal.SIGKILL)

pandas.DataFrame.to_csv = to_csv
"""


def snakemake(project, *arguments, exit_code=0, **overrides):
    (project / "overrides.yaml").write_text(yaml.safe_dump(overrides), encoding="utf-8")
    files = ["config/quick.yaml", "awkward.yaml", "overrides.yaml"]
    result = subprocess.run(
        [BIN / "snakemake", *arguments, "--configfile", *files],
        cwd=project,
        env=os.environ
        | {"PYTHONPATH": str(project / "src"), "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    assert result.returncode == exit_code, result.stdout
    return result.stdout


def planned_jobs(project, **overrides):
    output = snakemake(project, "--dry-run", "--quiet", "rules", **overrides)
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", output, re.M)}


@contextmanager
def edited(path):
    original = path.read_bytes()
    path.write_bytes(original + b"\n# edited\n")
    try:
        yield
    finally:
        path.write_bytes(original)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project") / AWKWARD_NAME
    folder.mkdir()
    shutil.copy(ROOT / "Snakefile", folder)
    for name in ("config", "profiles", "src", "workflow"):
        shutil.copytree(ROOT / name, folder / name)
    mode = np.sin(2 * np.pi * np.arange(1, 21) / 21)
    np.save(folder / f"{AWKWARD_NAME}.npy", np.outer(mode, np.sin(0.3 * np.arange(200))))
    entry = {"path": f"{AWKWARD_NAME}.npy", "boundary": "dirichlet", "gamma": "1e2", "lam": 1}
    awkward = {
        "datasets": {AWKWARD_NAME: entry},
        "string": {"scenarios": {AWKWARD_NAME: {"damping": "none"}}},
        "mode_error": {"lam": {AWKWARD_NAME: 100, "time_damped_low_noise": []}},
    }
    (folder / "awkward.yaml").write_text(yaml.safe_dump(awkward))
    snakemake(folder, "--cores", "4")
    return folder


@pytest.fixture(scope="module")
def results(project):
    return project / "results" / "quick"


def test_tables_have_the_documented_columns(results):
    page = (ROOT / "results" / "README.md").read_text(encoding="utf-8")
    documented = dict(re.findall(r"^\| `(\w+\.csv)` \|.*\| (.*) \|$", page, re.M))
    built = {path.name: ", ".join(pd.read_csv(path)) for path in (results / "tables").iterdir()}
    assert built == documented


def test_every_method_is_scored(results):
    entropy = pd.read_csv(results / "tables" / "entropy.csv", index_col="method")
    assert entropy["paper"].count() == 7
    assert entropy["mean_entropy"].between(0, 1).all()
    assert set(entropy["status"]) == {"certified", "ok"}


def test_the_grid_recovers_the_modes_and_marks_capped_cells(results):
    cells = pd.read_csv(results / "tables" / "mode_error.csv")
    cells = cells.set_index(["scenario", "gamma", "lam"])
    clean, noisy = (
        cells.loc["undamped_low_noise", 1e6, 200],
        cells.loc["undamped_high_noise", 10, 30],
    )
    assert (clean["status"], clean["n_modes"], clean["paper"]) == ("certified", 10, 0.0038)
    assert clean["error"] < 1e-3
    assert (noisy["status"], noisy["n_modes"]) == ("capped", 30)
    assert np.isnan(noisy["paper"])


def test_the_page_holds_every_figure_and_nothing_from_outside(results):
    page = (results / "index.html").read_text(encoding="utf-8")
    captions = list((ROOT / "workflow" / "report" / "figures").iterdir())
    assert len(captions) == page.count('src="data:image/png') == page.count("src=") > 12
    for caption in captions:
        picture = results / "figures" / f"{caption.stem}.png"
        assert imread(picture).std() > 0.05
        assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def test_an_awkward_name_stays_text(results):
    assert f"'{AWKWARD_NAME}" in set(pd.read_csv(results / "tables" / "mode_error.csv")["scenario"])
    assert list((results / "datasets" / dataset_folder(AWKWARD_NAME)).iterdir())
    page = (results / "index.html").read_text(encoding="utf-8")
    assert f"<td>{escape(AWKWARD_NAME)}</td>" in page
    assert "<script>" not in page


def test_a_second_build_has_nothing_to_do(project):
    assert "Nothing to be done" in snakemake(project, "--cores", "1")


def test_a_new_gamma_computes_only_its_cells(project):
    jobs = planned_jobs(project, mode_error={"gamma": ["1e1", "1e3", "1e6"]})
    costly = {rule: n for rule, n in jobs.items() if rule.startswith(("sim", "fit", "baselines"))}
    assert costly == {"fit_grid": 3}


def test_a_changed_solver_reruns_the_fits(project):
    with edited(project / "src" / "wavefactor" / "solver" / "fast.py"):
        jobs = planned_jobs(project)
    assert jobs["fit_grid"] == 6
    assert "baselines_comparison" not in jobs


def test_a_changed_plot_reruns_no_fit(project):
    with edited(project / "src" / "wavefactor" / "paper" / "figures" / "line.py"):
        jobs = planned_jobs(project)
    assert set(jobs) == {"draw_line", "write_page", "default", "total"}


def test_a_changed_scan_reruns_its_dataset_alone(project):
    scan = project / f"{AWKWARD_NAME}.npy"
    before = scan.stat()
    scan.touch()
    jobs = planned_jobs(project)
    os.utime(scan, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert set(jobs) == {f"dataset_{identifier(AWKWARD_NAME)}", "default", "total"}


def test_a_killed_build_resumes_on_one_core_to_the_same_tables(project, results):
    output_dir = AWKWARD_NAME.replace("<script>", "again")
    build = partial(snakemake, project, "--cores", "1", output_dir=output_dir)
    again = project / output_dir / "tables"
    hook = project / "src" / "sitecustomize.py"
    hook.write_text(SABOTAGE)
    try:
        build("score_line", exit_code=-signal.SIGKILL)
    finally:
        hook.unlink()
    assert [path.name for path in again.glob("[!.]*")] == ["entropy.csv"]
    build("--unlock")
    output = build("score_line")
    assert re.findall(r"^localrule (\w+):", output, re.M) == ["score_line"]
    for name in ("entropy.csv", "line_fits.csv"):
        assert (again / name).read_bytes() == (results / "tables" / name).read_bytes()


def test_a_misspelt_key_stops_the_build_before_any_job(project):
    output = snakemake(project, "--cores", "1", exit_code=1, output_dir="never", sedes=[1])
    assert "sedes: unknown key. Did you mean seeds?" in output
    assert not (project / "never").exists()


def test_the_snakemake_report_has_captions(project):
    snakemake(project, "--report", "report.html")
    assert "Butterworth" in (project / "report.html").read_text(encoding="utf-8")


def test_the_slurm_profile_groups_the_small_jobs(project):
    output = snakemake(project, "--profile", "profiles/slurm", "--dry-run", "--forceall")
    assert set(re.findall(r"Group job (\w+)", output, re.M)) == {
        "simulate",
        "grid",
        "line",
        "summary",
    }


def test_the_workflow_passes_the_linter(project):
    assert "in a good condition" in snakemake(project, "--lint")


def diverge():
    raise RuntimeError("no\nconvergence")


@pytest.mark.parametrize(
    ("failure", "reason"),
    [
        (diverge, "RuntimeError: no convergence"),
        (
            lambda: np.full((40, 2), np.nan),
            "FloatingPointError: its columns hold NaN or infinite values",
        ),
    ],
)
def test_a_failing_baseline_leaves_a_row_with_its_reason(monkeypatch, tmp_path, failure, reason):
    decompose = baseline_runs.decompose

    def failing_dmd(method, *arguments, **options):
        if method == "dmd":
            return failure()
        return decompose(method, *arguments, **options)

    monkeypatch.setattr(baseline_runs, "decompose", failing_dmd)
    field = {"n_positions": 40, "n_times": 200, "n_modes": 2, "seed": 0}
    trial = {"label": {"scenario": "a"}, "field": field, "methods": ["dmd", "pca"], "n_modes": 2}
    save_records(baseline_runs.run_baselines([trial]), tmp_path / "runs.npz")
    failed, finished = tables.comparison_table(load_records([tmp_path / "runs.npz"])).itertuples()
    assert (failed.status, failed.reason) == ("failed", reason)
    assert np.isnan(failed.mean_error)
    assert finished.status == "ok"
    assert finished.mean_error < 0.1
