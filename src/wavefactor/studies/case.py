"""What a data source hands to a method, and what the method hands to the metrics."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from wavefactor.core.geometry import by_position
from wavefactor.core.scan import Scan, positions_of, spacing_of
from wavefactor.simulate import Simulation
from wavefactor.studies.study import Row


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """A record with the truth about it. Methods read `scan`, `n_modes` and `seed`."""

    scan: Scan
    #: How many columns a baseline is asked for.
    n_modes: int
    seed: int
    #: A number for each row along a line, and a pair in a plane.
    positions: np.ndarray
    #: The true shapes, a row for each position.
    shapes: np.ndarray | None = None
    joints: np.ndarray = field(default_factory=lambda: np.empty(0))
    #: The record before any of the scan's values were hidden, where some were.
    whole: np.ndarray | None = None
    #: Work on this record that a method keeps for its next setting.
    shared: dict[Any, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, simulation: Simulation, seed: int, **others: Any) -> Self:
        """A simulation on an even line, a square grid or scattered points."""
        positions, shapes = simulation.positions, simulation.shapes
        if positions.ndim == 2:
            scan = Scan(simulation.values, dt=simulation.dt, points=positions)
        else:
            scan = Scan(
                simulation.values, float(np.max(positions[1] - positions[0])), simulation.dt
            )
        truth = (
            {} if shapes is None else {"shapes": by_position(shapes), "n_modes": shapes.shape[-1]}
        )
        known: Row = {"scan": scan, "positions": positions, "joints": simulation.joints, **truth}
        return cls(seed=seed, **known | others)


@dataclass(frozen=True, eq=False)
class Answer:
    #: Positions by columns, strongest first.
    columns: np.ndarray
    #: The method's own estimate of the whole record, if it makes one and values were hidden.
    filled: np.ndarray | None = None
    #: Cells for the method's row, such as its status.
    facts: Row = field(default_factory=dict)
    history: dict[str, list[float]] = field(default_factory=dict)


def places_of(scan: Scan) -> np.ndarray:
    """The `positions` of a measured scan's case."""
    if scan.values.ndim == 3:
        return np.moveaxis(np.indices(scan.values.shape[:2]), 0, -1) * spacing_of(scan)
    return positions_of(scan) if scan.points is None else scan.points
