from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.written import dropped_ledgers, forget

with logged(snakemake.log[0]):
    for ledger in dropped_ledgers(snakemake.config, snakemake.wildcards.kind):
        print(f"Removing {ledger.read_text()}")
        forget(snakemake.config, ledger)
