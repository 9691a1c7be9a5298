from pathlib import Path

from wavefactor.studies.batch import update_batch
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    update_batch(snakemake.params.cells, Path(snakemake.output.results))
