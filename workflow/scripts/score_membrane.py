from wavefactor.studies.figures.common import save_figures
from wavefactor.studies.figures.membrane import draw_membrane
from wavefactor.studies.records import load_records
from wavefactor.studies.tables import membrane_table
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import write_table

with logged(snakemake.log[0]):
    records = load_records(snakemake.input)
    write_table(membrane_table(records), snakemake.output.table)
    save_figures({"membrane_modes": lambda: draw_membrane(records)}, snakemake.output.figures)
