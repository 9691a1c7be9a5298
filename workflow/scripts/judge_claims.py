from wavefactor.studies.claims import claims_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import read_tables, write_table

with logged(snakemake.log[0]):
    claims = claims_table(read_tables(snakemake.input), snakemake.params.config)
    write_table(claims, snakemake.output[0])
