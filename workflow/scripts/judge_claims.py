from wavefactor.studies.claims import claims_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import read_tables, write_table

with logged(snakemake.log[0]):
    write_table(claims_table(read_tables(snakemake.input)), snakemake.output[0])
