from wavefactor.studies.methods.fitting import fit_trials
from wavefactor.studies.records import save_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    records = fit_trials(snakemake.params.trials, snakemake.input.get("field"))
    save_records(records, snakemake.output[0])
