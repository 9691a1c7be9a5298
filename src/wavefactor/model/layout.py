"""Where the sensors are: the bridge between metres and the solver's unit grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wavefactor.core import checks
from wavefactor.core.geometry import grid_spacing
from wavefactor.core.scan import Scan, positions_of, spacing_of
from wavefactor.model.observations import Observation, observe_line, observe_plane
from wavefactor.model.operators import eigenvalue


@dataclass(frozen=True)
class Layout:
    boundary: str
    positions: np.ndarray
    #: The step of the solver's grid.
    dx: float

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.positions),)

    @property
    def steps(self) -> tuple[float, ...]:
        return (self.dx,)

    def observation(self) -> Observation:
        return observe_line(self.boundary, (self.positions - self.positions.min()) / self.dx)

    def kappa(self, wavenumber: float) -> float:
        """The grid's κ = k² for a wavenumber in rad/m."""
        return float(eigenvalue(np.minimum(wavenumber * self.dx, np.pi)))


@dataclass(frozen=True)
class Plane(Layout):
    """A rectangle of sensors. `positions` is (x, y, 2), and `dx` the finer of the two steps."""

    spacing: tuple[float, float]

    @property
    def shape(self) -> tuple[int, ...]:
        return self.positions.shape[:2]

    @property
    def steps(self) -> tuple[float, ...]:
        return self.spacing

    def observation(self) -> Observation:
        return observe_plane(self.boundary, self.positions.shape[:2], *self.spacing)


def line(boundary: str, positions: np.ndarray, dx: float) -> Layout:
    """`dx` serves only where there is one sensor."""
    return Layout(boundary, positions, grid_spacing(positions) if len(positions) > 1 else dx)


def plane(boundary: str, shape: tuple[int, ...], spacing: Any) -> Plane:
    dx, dy = checks.plane_steps(spacing)
    return Plane(boundary, np.moveaxis(np.indices(shape), 0, -1) * (dx, dy), min(dx, dy), (dx, dy))


def layout_of(scan: Scan, boundary: str) -> Layout:
    if scan.values.ndim == 3:
        return plane(boundary, scan.values.shape[:2], spacing_of(scan))
    if scan.positions is None:
        return Layout(boundary, positions_of(scan), spacing_of(scan)[0])
    return line(boundary, scan.positions, spacing_of(scan)[0])
