import pandas as pd

from wavefactor.studies.figures.common import save_figures
from wavefactor.studies.figures.sparse_line import sparse_line_drawings
from wavefactor.studies.records import load_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    drawings = sparse_line_drawings(
        load_records(snakemake.input.fits),
        pd.read_csv(snakemake.input.table),
        snakemake.params.window,
        snakemake.params.sensor_step,
    )
    save_figures(drawings, snakemake.output)
