from wavefactor.studies.records import load_records
from wavefactor.studies.tables import line_map_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    table = line_map_table(load_records(snakemake.input), snakemake.params.n_columns)
    write_table(table, snakemake.output[0])
