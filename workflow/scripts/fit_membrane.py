from wavefactor.paper.logs import logged
from wavefactor.paper.membrane import fit_membrane
from wavefactor.paper.records import save_records

with logged(snakemake.log[0]):
    params = snakemake.params
    save_records(fit_membrane(params.settings, params.baselines, params.seed), snakemake.output[0])
