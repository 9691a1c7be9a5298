from pathlib import Path

from wavefactor.paper.datasets import analyse_dataset
from wavefactor.paper.logs import logged

with logged(snakemake.log[0]):
    analyse_dataset(snakemake.params.entry, Path(snakemake.output[0]).parent)
