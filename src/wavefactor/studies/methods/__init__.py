"""The methods and peers that studies run.

A module with `answer(case, **setting)` is a method for sweeps, under the module's name.
"""
