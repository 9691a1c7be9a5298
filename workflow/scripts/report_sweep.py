from wavefactor.studies.records import load_results
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.sweep_files import write_sweep
from wavefactor.studies.workflow.written import ledger_of, renew

params, config = snakemake.params, snakemake.config
renew(config, ledger_of(config, "sweeps", params.name), [*snakemake.output, *snakemake.log])
with logged(snakemake.log[0]):
    results = load_results(snakemake.input.results)
    write_sweep(params.name, params.labels, results, params.axes, params.metrics, snakemake.output)
