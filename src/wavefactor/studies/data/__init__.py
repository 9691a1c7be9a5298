"""The records that studies run on.

A module with `make_case(seed, ...)` and `METRICS` is a source for sweeps. Its arguments are those
of `make_case`, and of its `SIMULATOR` if it names one. It may take their defaults, and the solver's
setting, from the config in `configured(config, name)`.
"""
