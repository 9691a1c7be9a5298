"""A named array in a file that holds many."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from wavefactor.io.axes.labels import label_kind, split_label, unit_kind
from wavefactor.io.recording import Kind


@dataclass(eq=False)
class Variable:
    """A named array that is read only when needed. Dots or slashes nest its name."""

    name: str
    shape: tuple[int, ...]
    dtype: np.dtype
    load: Callable[[], np.ndarray]
    unit: str = ""
    dimensions: tuple[str, ...] = ()
    attributes: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def in_memory(cls, name: str, value: Any) -> "Variable":
        """Wrap a value that has been read already."""
        array = np.asarray(value)
        return cls(name, array.shape, array.dtype, lambda: array)

    @property
    def parts(self) -> list[str]:
        """The names of the groups that hold it, then its own."""
        return split_name(self.name)

    @property
    def label(self) -> str:
        """The name that says what it is, which for `dx.value` is `dx`, with its unit."""
        *groups, own = self.parts or [""]
        name = groups[-1] if groups and own in ("value", "values") else own
        return f"{name} ({self.unit})" if self.unit and not split_label(name)[1] else name

    @property
    def rank(self) -> int:
        """The number of axes longer than one, since MATLAB stores vectors as matrices."""
        return sum(length > 1 for length in self.shape)

    @property
    def size(self) -> int:
        """The number of values."""
        return math.prod(self.shape)

    @property
    def axis_kind(self) -> Kind | None:
        """The axis that its name or unit suggests it is."""
        by_unit = unit_kind(self.unit)
        # A unit of length proves nothing: displacements have one too.
        return label_kind(self.label) or (by_unit if by_unit != "position" else None)


def as_text(value: Any) -> str:
    """An attribute as a string, whether it was stored as bytes or in an array."""
    items = np.ravel(value).tolist()
    return "".join(v.decode(errors="replace") if isinstance(v, bytes) else str(v) for v in items)


def fields(table: Variable) -> list[Variable]:
    """The columns of a structured array; any other array as it is."""
    if not table.dtype.names:
        return [table]
    return [
        replace(
            table,
            name=f"{table.name}.{key}".lstrip("."),
            shape=table.shape + table.dtype[key].shape,
            dtype=table.dtype[key].base,
            load=partial(_field, table, key),
        )
        for key in table.dtype.names
    ]


def _field(table: Variable, key: str) -> np.ndarray:
    return table.load()[key]


def split_name(name: str) -> list[str]:
    """The levels of a nested name."""
    return [part.strip() for part in re.split("[./]", name) if part]
