import pandas as pd

from wavefactor.paper.figures.common import save_figures
from wavefactor.paper.figures.sparse_line import sparse_line_drawings
from wavefactor.paper.logs import logged
from wavefactor.paper.records import load_records

with logged(snakemake.log[0]):
    drawings = sparse_line_drawings(
        load_records(snakemake.input.fits),
        pd.read_csv(snakemake.input.table),
        snakemake.params.window,
        snakemake.params.sensor_step,
    )
    save_figures(drawings, snakemake.output)
