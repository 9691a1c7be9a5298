from wavefactor.studies.figures.common import save_figures
from wavefactor.studies.figures.diagrams import diagram_drawings
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    drawings = diagram_drawings(snakemake.params.segments, snakemake.params.sparse_line)
    save_figures(drawings, snakemake.output)
