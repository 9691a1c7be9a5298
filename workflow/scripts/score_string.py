from wavefactor.studies.records import load_records
from wavefactor.studies.tables import comparison_table, string_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    inputs, outputs = snakemake.input, snakemake.output
    write_table(string_table(load_records(inputs.examples)), outputs.examples)
    write_table(comparison_table(load_records(inputs.comparison)), outputs.comparison)
