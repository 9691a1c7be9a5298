from wavefactor.studies.figures.common import save_figures
from wavefactor.studies.figures.string import string_drawings
from wavefactor.studies.records import load_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    save_figures(string_drawings(load_records(snakemake.input)), snakemake.output)
