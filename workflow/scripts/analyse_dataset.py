from pathlib import Path

from wavefactor.studies.dataset_options import planned_files
from wavefactor.studies.experiments.datasets import analyse_dataset
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.written import ledger_of, renew

params, config, folder = snakemake.params, snakemake.config, Path(snakemake.output[0]).parent
files = [*planned_files(params.entry, folder), *snakemake.log]
renew(config, ledger_of(config, "datasets", params.name), files)
with logged(snakemake.log[0]):
    analyse_dataset(params.entry, folder, params.methods)
