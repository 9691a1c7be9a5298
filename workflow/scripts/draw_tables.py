from wavefactor.studies.figures.common import save_figures
from wavefactor.studies.figures.comparisons import draw_line_map, draw_string_comparison
from wavefactor.studies.figures.mode_error import draw_mode_error
from wavefactor.studies.workflow.logs import logged
from wavefactor.studies.workflow.table_files import read_tables

with logged(snakemake.log[0]):
    tables = read_tables(snakemake.input)
    drawings = {
        "mode_error_maps": lambda: draw_mode_error(tables["mode_error"]),
        "string_comparison_errors": lambda: draw_string_comparison(tables["string_comparison"]),
        "line_map_entropy": lambda: draw_line_map(tables["line_map"]),
    }
    save_figures(drawings, snakemake.output)
