"""Where the sensors are: the bridge between metres and the solver's unit grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wavefactor import checks
from wavefactor.model.observations import BOUNDARIES, Observation, observe_line
from wavefactor.model.operators import eigenvalue

# Clustered sensors must not ask for a grid far finer than their number can inform.
_MOST_STEPS_PER_SENSOR = 8


@dataclass(frozen=True)
class Layout:
    boundary: str
    positions: np.ndarray
    #: The step of the solver's grid.
    dx: float

    @classmethod
    def of(cls, count: int, boundary: str, dx: float, positions: ArrayLike | None) -> "Layout":
        checks.choice("boundary", boundary, BOUNDARIES)
        dx = checks.number("dx", dx)
        if positions is None:
            return cls(boundary, dx * np.arange(count), dx)
        try:
            places = np.array(positions, dtype=float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"positions must be real numbers ({error})") from error
        if places.shape != (count,) or not np.isfinite(places).all():
            raise ValueError(
                f"positions must be {count} finite numbers, one for each row of Y; "
                f"got shape {places.shape}"
            )
        ordered = np.sort(places)
        gaps = np.diff(ordered)
        if (gaps == 0).any():
            raise ValueError(
                f"position {ordered[np.argmin(gaps)]:g} is repeated; average those rows or drop one"
            )
        return cls(boundary, places, _grid_step(gaps) if count > 1 else dx)

    def observation(self) -> Observation:
        return observe_line(self.boundary, (self.positions - self.positions.min()) / self.dx)

    def kappa(self, wavenumber: float) -> float:
        """The grid's κ = k² for a wavenumber in rad/m."""
        return float(eigenvalue(np.minimum(wavenumber * self.dx, np.pi)))


def _grid_step(gaps: np.ndarray) -> float:
    """The step of an even grid with holes, if the sensors are on one; else their usual gap."""
    finest = gaps.sum() / (_MOST_STEPS_PER_SENSOR * len(gaps))
    steps = np.rint(gaps / gaps.min())
    if gaps.min() >= finest and np.allclose(gaps / gaps.min(), steps, rtol=0.01, atol=0):
        return float(gaps.sum() / steps.sum())
    return float(max(np.median(gaps), finest))
