import pandas as pd

from wavefactor.paper.fields import load_simulation
from wavefactor.paper.figures.common import save_figures
from wavefactor.paper.figures.line import line_drawings
from wavefactor.paper.logs import logged
from wavefactor.paper.records import load_records

with logged(snakemake.log[0]):
    drawings = line_drawings(
        load_simulation(snakemake.input.field),
        load_records(snakemake.input.fits),
        load_records(snakemake.input.convergence),
        pd.read_csv(snakemake.input.entropy),
        snakemake.params.n_columns,
    )
    save_figures(drawings, snakemake.output)
