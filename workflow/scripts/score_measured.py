from wavefactor.studies.loading import load
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    study = load("experiments", snakemake.wildcards.study)
    write_table(study.score(snakemake.params.folder, snakemake.params.seed), snakemake.output[0])
