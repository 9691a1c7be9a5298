from wavefactor.paper.baseline_runs import run_baselines
from wavefactor.paper.logs import logged
from wavefactor.paper.records import save_records

with logged(snakemake.log[0]):
    records = run_baselines(snakemake.params.trials, snakemake.input.get("field"))
    save_records(records, snakemake.output[0])
