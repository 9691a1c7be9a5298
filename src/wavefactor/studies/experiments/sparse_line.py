"""The line seen at few positions, and its uniform control: the field between the sensors."""

from wavefactor.studies.data.sparse_line import LAYOUTS
from wavefactor.studies.plan import Run, Trial
from wavefactor.studies.study import Row, grid

TABLES = {
    "sparse_line": "layout speed method gamma lam fill_error columns_in_window n_modes status "
    "reason"
}
FIGURES = "line_layouts sparse_line_columns sparse_line_fill"


def planned_runs(config: Row) -> dict[str, list[Run]]:
    sparse = config["sparse_line"]
    runs = []
    for variant in grid(speed=sparse["speeds"], layout=LAYOUTS):
        line = Trial.of(config, "sparse_line", batch="sparse_line", is_drawn=True).at(**variant)
        runs += line.fits(grid(gamma=[*sparse["gamma"], 0.0], lam=[sparse["lam"]]))
        runs += line.runs(["linear", "complete"])
    return {"sparse_line": runs}
