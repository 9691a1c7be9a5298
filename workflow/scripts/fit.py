from wavefactor.paper.fitting import fit_trials
from wavefactor.paper.logs import logged
from wavefactor.paper.records import save_records

with logged(snakemake.log[0]):
    records = fit_trials(snakemake.params.trials, snakemake.input.get("field"))
    save_records(records, snakemake.output[0])
