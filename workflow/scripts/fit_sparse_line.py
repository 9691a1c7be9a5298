from wavefactor.studies.experiments.sparse_line import fit_sparse_lines
from wavefactor.studies.records import save_records
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    records = fit_sparse_lines(snakemake.params.trials, snakemake.params.sensor_step)
    save_records(records, snakemake.output[0])
