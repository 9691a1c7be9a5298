"""A module for each experiment.

One with `planned_runs(config)`, `TABLES` and `FIGURES` joins the default build. Its tables are the
named columns of its runs' rows, after `tabulate(rows, paper)` if it has one. The module of the same
name in `figures` draws its figures.

One with `score(folder, seed)` and `COLUMNS` is built when `measured.studies` names it.
"""
