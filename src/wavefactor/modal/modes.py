"""A record's modes, as a fit keeps and saves them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavefactor.modal.broadband import leading_phase

KINDS = ("resonance", "tone", "broadband")
#: What the poles were fitted to. "none" is for a record too short to hold any.
SOURCES = ("free decays", "frequency responses", "half spectra", "none")


class Rows(NamedTuple):
    """The last axis of each runs over the modes."""

    #: In hertz: −ζ·f + i·f, with f the damped frequency.
    poles: np.ndarray
    #: The standard errors of a pole's two parts.
    pole_errors: np.ndarray
    kinds: np.ndarray
    #: Positions by modes; complex, at unit norm.
    shapes: np.ndarray
    #: The standard deviation of one value of the unit shape, before smoothing.
    shape_noises: np.ndarray
    wavenumbers: np.ndarray
    #: Whether a certified fit took part in the shape.
    smoothed: np.ndarray
    #: Times by modes, in the units of Y.
    signals: np.ndarray

    def select(self, index: np.ndarray) -> "Rows":
        return Rows(*(entry[..., index] for entry in self))

    def join(self, other: "Rows") -> "Rows":
        return Rows(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))

    @property
    def strengths(self) -> np.ndarray:
        return norms(self.signals)


@dataclass(frozen=True, eq=False)
class Modes:
    #: Strongest first.
    rows: Rows
    notes: tuple[str, ...]
    source: str
    #: In hertz: the band that was searched, and the least decay rate ζ·f that the bound covers.
    band: tuple[float, float]
    slowest_decay: float
    #: Rows of hertz, and of the measured, the fitted and the allowed power, summed over channels.
    indicator: np.ndarray
    #: Proves the resonance bound, which takes longer than all the rest.
    prove: Callable[[], float]

    @property
    def shapes(self) -> np.ndarray:
        """Those that go with the signals: real for a real record."""
        return (
            self.rows.shapes
            if np.iscomplexobj(self.rows.signals)
            else nearest_real(self.rows.shapes)
        )


def norms(signals: np.ndarray) -> np.ndarray:
    """Of each column. Squares in the data's own units might overflow."""
    scale = max(signals.real.max(initial=0), -signals.real.min(initial=0)) or 1.0
    return scale * np.linalg.norm(signals / scale, axis=0)


def aligned(shapes: np.ndarray) -> np.ndarray:
    """At unit norm, and turned so that the real part is as large as it can be."""
    shapes = shapes * np.exp(-0.5j * np.angle(np.sum(shapes**2, axis=0)))
    return shapes * leading_phase(shapes.real) / np.linalg.norm(shapes, axis=0)


def nearest_real(shapes: np.ndarray) -> np.ndarray:
    """Of shapes that are aligned."""
    return shapes.real / np.linalg.norm(shapes.real, axis=0)
