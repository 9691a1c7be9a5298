"""A trial is a field to simulate, and what to run on it.

Trials are plain data. They go into a rule's params, so a job reruns when one of its own changes.
"""

from typing import Any, TypedDict

# A simulator's keyword arguments. A line is the one with `segments`, and may have a `gain`.
Field = dict[str, Any]
Label = dict[str, Any]


class FitTrial(TypedDict):
    label: Label
    field: Field
    settings: list[tuple[float, float]]
    options: dict[str, Any]


class BaselineTrial(TypedDict):
    label: Label
    field: Field
    methods: list[str]
    n_modes: int
