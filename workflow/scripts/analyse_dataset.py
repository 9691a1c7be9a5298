from pathlib import Path

from wavefactor.studies.experiments.datasets import analyse_dataset
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    analyse_dataset(snakemake.params.entry, Path(snakemake.output[0]).parent)
