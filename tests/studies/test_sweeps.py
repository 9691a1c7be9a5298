"""Sweeps, run in this process through the same steps as the workflow's jobs."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from wavefactor.baselines import decompose
from wavefactor.metrics import mode_error
from wavefactor.simulate.string import simulate_string
from wavefactor.studies.batch import update_batch
from wavefactor.studies.figures.sweep import draw_sweep
from wavefactor.studies.records import load_results
from wavefactor.studies.sweeps import plan_sweep
from wavefactor.studies.workflow.code_hash import fingerprint
from wavefactor.studies.workflow.jobs import Jobs, batch_name
from wavefactor.studies.workflow.sweep_files import write_sweep
from wavefactor.studies.workflow.table_files import read_table

SIZE = {"n_positions": 20, "n_times": 100, "n_modes": 2}
MINE = """
import numpy as np

def decompose(Y, n_modes, seed):
    columns = np.linalg.svd(Y, full_matrices=False)[0][:, :n_modes]
    Y[:] = 0
    return columns

def transposed(Y, n_modes, seed):
    return decompose(Y, n_modes, seed).T

def holed(Y, n_modes, seed):
    return np.nan * Y
"""


@pytest.fixture
def sweep(load, tmp_path, monkeypatch, capsys):
    """Return a sweep's table, with the number of cells that were computed in its `attrs`."""
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    methods = {name: f"mine.py:{name}" for name in ("decompose", "transposed", "holed")}

    def run(data="space_damped", datasets=None, vary=SIZE, **entry):
        fingerprint.cache_clear()
        sweeps = {"a": {"data": data, "vary": vary, **entry}}
        overrides = {"sweeps": sweeps, "methods": methods, "datasets": datasets}
        planned, jobs = plan_sweep(load(yaml.safe_dump(overrides, sort_keys=False)), "a"), Jobs()
        labels = jobs.add(planned.runs)
        files = {name: Path(f"{Path(name).name}.npz") for name in map(batch_name, planned.runs)}
        for name, file in files.items():
            if not file.exists() or load_results([file]).keys() != jobs.cells(name).keys():
                update_batch(jobs.cells(name), file)
        write_sweep(
            "a", labels, load_results(files.values()), planned.axes, planned.metrics, ["a.csv"]
        )
        table = read_table("a.csv")
        table.attrs["computed"] = sum(
            map(int, re.findall(r"(\d+) to compute", capsys.readouterr().out))
        )
        return table

    return run


def test_a_row_is_its_cell_run_by_hand(sweep):
    vary = SIZE | {
        "gamma": {"log": [1, "1e2", 3]},
        "lam": 20,
        "duration": [1, 2],
        "noise_variance": "1e-1",
    }
    table = sweep(methods=["decompose", "wimf", "pca"], seeds=[3, 4], vary=vary)
    assert list(table)[:4] == ["method", "seed", "n_positions", "n_times"]
    assert table["method"].value_counts().to_dict() == {"wimf": 12, "decompose": 4, "pca": 4}
    assert set(table.query("method == 'wimf'")["gamma"]) == {1, 10, 100}
    assert set(table["n_modes_found"]) == {2}
    string = simulate_string(**SIZE, damping="space", noise_variance=0.1, duration=2, seed=4)
    rows = table.query("seed == 4 and duration == 2").set_index("method")
    for method, same in (("pca", "pca"), ("decompose", "low_rank")):
        expected = mode_error(decompose(same, string.values, 2), string.shapes).error
        assert rows.loc[method, "error"] == pytest.approx(expected, rel=1e-6)


def test_new_cells_alone_are_computed(sweep):
    def computed(seeds=(0,), **vary):
        settings = SIZE | {"gamma": [1, 10], "lam": [20]} | vary
        return sweep(methods=["wimf", "pca", "decompose"], seeds=list(seeds), vary=settings).attrs[
            "computed"
        ]

    assert computed() == 4
    assert computed(gamma=[10, 1]) == 0
    assert computed(lam=[30, 20]) == 2
    assert computed(gamma=[1, 5, 10]) == 1
    assert computed(seeds=[0, 1]) == 4
    Path("mine.py").write_text(f"{MINE}# edited")
    assert computed() == 1


def test_one_bad_cell_is_a_row_with_its_reason(sweep):
    vary = SIZE | {"n_times": [10, 100], "gamma": 1, "lam": [-1, 20, 1e6]}
    table = sweep(methods=["wimf", "transposed", "holed", "linear"], vary=vary)
    assert table.query("n_times == 10")["reason"].str.contains("alias").all()
    rows = table.query("n_times == 100")
    assert rows["status"].tolist() == [
        "failed",
        "certified",
        "certified",
        "failed",
        "failed",
        "skipped",
    ]
    causes = [
        "lam",
        "^$",
        "leaves no columns",
        r"20 positions by columns, not the shape \(2, 20\)",
        "NaN",
        "hidden",
    ]
    for cause, reason in zip(causes, rows["reason"].fillna(""), strict=True):
        assert re.search(cause, reason)


def test_a_dataset_is_scored_on_values_that_no_method_saw(sweep):
    clean = simulate_string(n_positions=30, n_times=300, n_modes=2).values
    noise = np.random.default_rng(0).normal(scale=3, size=clean.shape)
    np.save("scan.npy", clean + noise)
    entry = {"path": "scan.npy", "time_axis": 1, "boundary": "dirichlet", "gamma": 0}
    vary = {"lam": [1, 70, 1e4], "n_modes": 2}
    table = sweep("line", {"line": entry}, vary, methods=["wimf", "pca", "linear"])
    *fits, empty, pca, linear = table["held_out_error"]
    floor = np.linalg.norm(noise) / np.linalg.norm(clean + noise)
    # At λ = 1 the fit copies the noise that it sees, and would score near 0 on that.
    assert 0.9 * floor < min(fits) <= max(fits) < linear < empty == 1
    assert 0.9 * floor < pca < 1.2 * floor


@pytest.mark.parametrize(
    ("data", "vary", "metric"),
    [
        (
            "line",
            {"n_positions": 30, "n_times": 200, "impedance_ratio": 2, "lam": 0.05},
            "mean_entropy",
        ),
        ("sparse_line", {"n_positions": 30, "n_times": 200, "sensor_step": 2}, "fill_error"),
        ("membrane", {"n_x": 6, "n_y": 5, "n_modes": 2, "gamma": 10, "lam": 300}, "worst_mac"),
        (
            "drum",
            {"n_points": 40, "n_times": 400, "n_modes": 2, "gamma": 10, "lam": 50},
            "worst_mac",
        ),
        ("beam", {"n_times": 200, "n_modes": 2, "operator": [None, "beam:clamped-free"]}, "error"),
    ],
)
def test_each_source_can_be_swept(sweep, data, vary, metric):
    table = sweep(data, vary=vary)
    assert set(table["status"]) == {"certified"}
    assert table[metric].between(0, 2).all() and table[metric].is_unique


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (
            {"data": "lien"},
            "sweeps.a.data: lien is no source and no Python file. Did you mean line?",
        ),
        ({"methods": "pac"}, "sweeps.a.methods: pac is not known. Did you mean pca?"),
        ({"vary": {"noise": 1}}, "sweeps.a.vary.noise: this data source has no such argument"),
        (
            {
                "methods": ["wimf", "pca"],
                "vary": {key: {"log": [1, 2, 1000]} for key in ("gamma", "lam", "duration")},
            },
            "sweeps.a: this is 1,000,001,000 cells",
        ),
    ],
)
def test_a_wrong_sweep_is_refused_by_name(sweep, entry, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        sweep(**entry)


@pytest.mark.parametrize(("n_axes", "n_maps"), [(0, 0), (1, 0), (2, 2), (3, 4)])
def test_the_plot_suits_the_number_of_axes(n_axes, n_maps):
    axes = dict(
        [("gamma", [0, 1, 1000]), ("damping", ["time", "$^$"]), ("duration", [1, 2])][:n_axes]
    )
    cells = pd.MultiIndex.from_product(
        [["wimf", "_b"], [0, 1], *axes.values()], names=["method", "seed", *axes]
    )
    table = cells.to_frame(index=False).eval("error = 1.0 + seed").assign(status="ok")
    figure = draw_sweep(table, list(axes), "error", "a")
    figure.draw_without_rendering()
    maps = [image.get_array() for ax in figure.axes for image in ax.images]
    curves = [
        line.get_data()[min(n_axes, 1)] for line in figure.axes[0].lines if len(line.get_xdata())
    ]
    assert len(maps) == n_maps
    assert len(maps or curves) >= 2 and np.all(np.array(maps or curves) == 1.5)
