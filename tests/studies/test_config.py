import re
from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from wavefactor.baselines import METHODS
from wavefactor.studies import plan
from wavefactor.studies.workflow.config import load_config
from wavefactor.studies.workflow.names import dataset_folder

ROOT = Path(__file__).parents[2]
SCHEMA = ROOT / "workflow" / "schemas" / "config.schema.yaml"


def load(overrides="{}"):
    raw = yaml.safe_load((ROOT / "config" / "config.yaml").read_text(encoding="utf-8"))
    update_config(raw, yaml.safe_load(overrides))
    return load_config(raw, SCHEMA)


def test_numbers_are_read_as_people_type_them():
    config = load("{mode_error: {gamma: [1e9, 1E+3, '5']}, string: {n_times: 4e3}}")
    assert config["mode_error"]["gamma"] == [1e9, 1e3, 5]
    assert config["solver"]["tol"] == 1e-3
    assert type(config["string"]["n_times"]) is int


def test_one_value_stands_for_a_list():
    config = load("{seeds: 3, baselines: pca, line: {gamma: 1e2}}")
    assert (config["seeds"], config["baselines"], config["line"]["gamma"]) == ([3], ["pca"], [100])


def test_dataset_names_and_paths_stay_text():
    entry = load("datasets: {1e9: {path: 1e3, gamma: 1e3, lam: [1e-2, 2]}}")["datasets"]["1e9"]
    assert (entry["path"], entry["gamma"], entry["lam"]) == ("1e3", 1000, [0.01, 2])


def test_a_dataset_folder_cannot_leave_the_results():
    assert dataset_folder("Zoë's scan 1.5") == "Zoë's scan 1.5"
    assert dataset_folder("../{up}") == "%2E.%2F%7Bup%7D"


def test_a_dataset_path_may_start_at_home():
    assert load("datasets: {a: {path: ~/a}}")["datasets"]["a"]["path"] == str(Path.home() / "a")


def test_an_empty_section_means_no_datasets():
    assert load("datasets:")["datasets"] == {}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("mode_error: {gama: [1]}", "mode_error.gama: unknown key. Did you mean gamma?"),
        ("datasets: {a: {path: a, lamda: 1}}", "datasets.a.lamda: unknown key. Did you mean lam?"),
        ("datasets: {a: {dx: 1}}", "datasets.a: 'path' is a required property"),
        ("datasets: {a: {path: 12}}", "datasets.a.path: 12 must be text. Put it in quotes."),
        ("datasets: {010: {path: a}}", "Put it in quotes"),
        ("output_dir: <b>", "'<b>' must be a folder with no braces or angle brackets"),
        (
            "line_map: {lam: [1, -1]}",
            "line_map.lam[1]: -1.0 is less than or equal to the minimum of 0",
        ),
        (
            "measured: {studies: {beam: lab}, url: 'http://127.0.0.1', sources: {}}",
            "measured.studies.beam: lab is not in measured.sources",
        ),
        ("output_dir:", "output_dir: the value is empty"),
        ("line: {lam: .nan}", "line.lam: nan is not a finite number"),
        ("mode_error: {gamma: [1e3, 1000]}", "has non-unique elements"),
        ("string: {n_times: 1.5}", "string.n_times: 1.5 is not of type 'integer'"),
        ("string: {compare: [space_dampd]}", "Did you mean space_damped?"),
        ("sparse_line: {window: [0.5, 0.4]}", "sparse_line.window: give a start and then an end"),
    ],
)
def test_a_wrong_config_is_refused_by_name(overrides, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        load(overrides)


def test_the_default_config_runs_every_baseline():
    assert sorted(load()["baselines"]) == sorted(METHODS)


def test_the_default_grid_is_the_papers():
    config = load()
    ours = {
        (scenario, *setting)
        for scenario in config["mode_error"]["lam"]
        for gamma in config["mode_error"]["gamma"]
        for setting in plan.grid_fits(config, scenario, gamma)[0]["settings"]
    }
    lines = (ROOT / "workflow/resources/paper_mode_error.csv").read_text().splitlines()[1:]
    cells = (line.split(",") for line in lines)
    assert len(ours) == 600
    assert ours == {(scenario, float(gamma), float(lam)) for scenario, lam, gamma, _ in cells}


def test_the_sparse_control_differs_only_in_its_middle_material():
    layered, uniform, *_ = (trial["field"]["segments"] for trial in plan.sparse_fits(load()))
    assert [segment["speed"] for segment in layered] == [1e6, 2.5e5, 1e6]
    assert uniform == [layered[0], layered[0] | {"length": 0.1}, layered[2]]


def test_every_key_is_documented():
    def keys(schema):
        for name, child in schema.get("properties", {}).items():
            yield name
            yield from keys(child)
        for child in (schema.get("items"), schema.get("additionalProperties")):
            if child:
                yield from keys(child)

    page = (ROOT / "config" / "README.md").read_text(encoding="utf-8")
    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    names = set(keys(yaml.safe_load(SCHEMA.read_text(encoding="utf-8"))))
    assert len(names) > 30
    assert names - quoted == set()
