from wavefactor.paper.figures.common import save_figures
from wavefactor.paper.figures.string import string_drawings
from wavefactor.paper.logs import logged
from wavefactor.paper.records import load_records

with logged(snakemake.log[0]):
    save_figures(string_drawings(load_records(snakemake.input)), snakemake.output)
