from wavefactor.studies.records import load_records
from wavefactor.studies.tables import sparse_line_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    table = sparse_line_table(load_records(snakemake.input), snakemake.params.window)
    write_table(table, snakemake.output[0])
