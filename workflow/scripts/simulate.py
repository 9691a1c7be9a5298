from wavefactor.studies.data.fields import save_simulation, simulate
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    save_simulation(simulate(snakemake.params.field), snakemake.output[0])
