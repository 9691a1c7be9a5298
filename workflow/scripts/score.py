import pandas as pd

from wavefactor.studies.loading import load
from wavefactor.studies.records import load_results, rows_of
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import read_tables, write_table

with logged(snakemake.log[0]):
    experiment = load("experiments", snakemake.params.experiment)
    results = load_results(snakemake.input.results)
    tables = {name: rows_of(labels, results) for name, labels in snakemake.params.labels.items()}
    if hasattr(experiment, "tabulate"):
        tables = experiment.tabulate(tables, read_tables(snakemake.input.paper))
    for (name, columns), path in zip(experiment.TABLES.items(), snakemake.output, strict=True):
        write_table(tables.get(name, pd.DataFrame()).reindex(columns=columns.split()), path)
