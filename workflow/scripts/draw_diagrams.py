from wavefactor.paper.figures.common import save_figures
from wavefactor.paper.figures.diagrams import diagram_drawings
from wavefactor.paper.logs import logged

with logged(snakemake.log[0]):
    drawings = diagram_drawings(snakemake.params.segments, snakemake.params.sparse_line)
    save_figures(drawings, snakemake.output)
