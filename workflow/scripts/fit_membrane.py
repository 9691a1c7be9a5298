from wavefactor.studies.experiments.membrane import fit_membrane
from wavefactor.studies.records import save_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    params = snakemake.params
    save_records(fit_membrane(params.settings, params.baselines, params.seed), snakemake.output[0])
