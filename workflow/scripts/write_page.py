from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.page import write_page
from wavefactor.studies.workflow.table_files import read_tables

with logged(snakemake.log[0]):
    write_page(
        read_tables(snakemake.input.tables),
        snakemake.input.figures,
        snakemake.input.captions,
        snakemake.params.sweeps,
        snakemake.params.config,
        snakemake.output[0],
    )
