from wavefactor.studies.records import load_records
from wavefactor.studies.tables import mode_error_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    table = mode_error_table(load_records(snakemake.input.fits), snakemake.input.paper)
    write_table(table, snakemake.output[0])
