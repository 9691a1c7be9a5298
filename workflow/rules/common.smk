import os
from contextlib import contextmanager
from pathlib import Path

from snakemake.exceptions import WorkflowError

from wavefactor.studies import plan
from wavefactor.studies.workflow.code_hash import code_hash
from wavefactor.studies.workflow.config import load_config
from wavefactor.studies.workflow.dataset_options import dataset_runs, output_files
from wavefactor.studies.workflow.launch import check_cluster_paths, shield_interpreter
from wavefactor.studies.workflow.names import can_be_input, dataset_folder, identifier
from wavefactor.studies.workflow.resources import SMALLEST_SCAN, field_size, memory, minutes, scan_size


@contextmanager
def config_faults(heading=""):
    """Show a fault of the user's with no trace."""
    try:
        yield
    except ValueError as error:
        raise WorkflowError(f"{heading}{error}") from None


shield_interpreter()

# Relative, so that the project's own path stays out of the rules' inputs.
WORKFLOW = Path(os.path.relpath(Path(workflow.snakefile).parents[1]))

with config_faults("The config is not valid (see config/README.md).\n"):
    config.update(load_config(config, WORKFLOW / "schemas" / "config.schema.yaml"))

OUT = Path(config["output_dir"]).as_posix()

ENVIRONMENT = "../envs/jobs.yaml"
SCENARIOS = {identifier(name): name for name in config["string"]["scenarios"]}

LINE, STRING, MEMBRANE = config["line"]["simulation"], config["string"], config["membrane"]
LINE_SIZE = field_size(LINE["n_positions"], LINE["n_times"])
SPARSE_LINE_SIZE = field_size(config["sparse_line"]["n_positions"], LINE["n_times"])
STRING_SIZE = field_size(STRING["n_positions"], STRING["n_times"])
MEMBRANE_SIZE = field_size(MEMBRANE["n_x"] * MEMBRANE["n_y"], MEMBRANE["n_times"])


wildcard_constraints:
    scenario=r"\w+",
    seed=r"\d+",


onstart:
    if workflow.non_local_exec:
        with config_faults():
            check_cluster_paths(OUT, Path.cwd(), WORKFLOW.resolve(), *workflow.configfiles)


def script_hash(name):
    """For `params`, so that a rule reruns when the code that its script imports changes."""
    return code_hash(WORKFLOW / "scripts" / name)


def modified(path):
    """For `params`, to rerun on a change to a file that Snakemake cannot take as an input."""
    return path.stat().st_mtime_ns if path.exists() else None


def spelled(numbers):
    """Numbers as they appear in file names."""
    return [f"{number:.15g}" for number in numbers]


def table(name):
    return f"{OUT}/tables/{name}.csv"


def reported(path, kind):
    return report(path, caption=f"../report/{kind}/{Path(path).stem}.rst", category=kind.title())


def reported_table(name):
    return reported(table(name), "tables")


def figure_files(*names):
    """Each figure as a PNG, which the report shows, and as a PDF."""
    pictures = [reported(f"{OUT}/figures/{name}.png", "figures") for name in names]
    return pictures + [f"{OUT}/figures/{name}.pdf" for name in names]
