import pandas as pd

from wavefactor.studies.data.fields import load_simulation
from wavefactor.studies.figures.common import save_figures
from wavefactor.studies.figures.line import line_drawings
from wavefactor.studies.records import load_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    drawings = line_drawings(
        load_simulation(snakemake.input.field),
        load_records(snakemake.input.fits),
        load_records(snakemake.input.convergence),
        pd.read_csv(snakemake.input.entropy),
        snakemake.params.n_columns,
    )
    save_figures(drawings, snakemake.output)
