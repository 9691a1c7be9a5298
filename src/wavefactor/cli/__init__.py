"""The `wavefactor` command.

`--help` loads the parser and every subcommand, so those import NumPy and the rest only inside
the functions that run.
"""
