from wavefactor.paper.logs import logged
from wavefactor.paper.records import save_records
from wavefactor.paper.sparse_line import fit_sparse_lines

with logged(snakemake.log[0]):
    records = fit_sparse_lines(snakemake.params.trials, snakemake.params.sensor_step)
    save_records(records, snakemake.output[0])
