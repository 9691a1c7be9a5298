from wavefactor.studies.records import load_records
from wavefactor.studies.tables import entropy_table, line_fits_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    n_columns = snakemake.params.n_columns
    fits = load_records(snakemake.input.fits)
    methods = [fits[0], *load_records(snakemake.input.baselines)]
    write_table(entropy_table(methods, n_columns, snakemake.input.paper), snakemake.output.entropy)
    write_table(line_fits_table(fits, n_columns), snakemake.output.fits)
