from wavefactor.studies.methods.baseline_runs import run_baselines
from wavefactor.studies.records import save_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    records = run_baselines(snakemake.params.trials, snakemake.input.get("field"))
    save_records(records, snakemake.output[0])
