from pathlib import Path

from wavefactor.paper.datasets import analyse_dataset
from wavefactor.paper.logs import logged

with logged(snakemake.log[0]):
    folder = Path(snakemake.output.summary).parent
    analyse_dataset(snakemake.params.entry, snakemake.params.algorithm, folder)
