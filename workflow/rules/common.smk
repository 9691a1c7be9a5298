import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from wavefactor.paper import plan
from wavefactor.paper.config import dataset_folder, load_config
from wavefactor.paper.provenance import code_hash

WORKFLOW = Path(workflow.snakefile).parents[1]

try:
    config.update(load_config(config, WORKFLOW / "schemas" / "config.schema.yaml"))
except ValueError as error:
    raise WorkflowError(f"The config is not valid (see config/README.md).\n{error}") from None

OUT = Path(config["output_dir"]).as_posix()

ENVIRONMENT = "../envs/jobs.yaml"

# What each stage runs. A rule has its hash in `params`, and so reruns when that code changes.
SIMULATION_CODE = ("simulate", "paper/fields.py")
RECORD_CODE = (*SIMULATION_CODE, "paper/records.py")
SOLVER_CODE = ("factorization.py", "checks.py", "layout.py", "fit.py", "model", "solver")
FIT_CODE = (*RECORD_CODE, *SOLVER_CODE, "paper/fitting.py")
BASELINE_CODE = (*RECORD_CODE, "baselines", "paper/baseline_runs.py")
SCORE_CODE = ("metrics.py", "paper/tables.py")


wildcard_constraints:
    scenario="|".join(map(re.escape, config["string"]["scenarios"])),
    seed=r"\d+",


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


def figure_hash(*modules):
    drawing = (f"paper/figures/{module}.py" for module in ("common", *modules))
    return code_hash("style.py", *SCORE_CODE, *drawing)
