"""The result of a factorization."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from wavefactor.core import checks
from wavefactor.estimation.components import Noise
from wavefactor.fitting.labelled import as_dataset
from wavefactor.fitting.saved import read_fit, write_fit
from wavefactor.modal.analysis import Analysis
from wavefactor.modal.mode_table import intervals, mode_table
from wavefactor.modal.modes import Modes
from wavefactor.model.layout import Layout


@dataclass(frozen=True, eq=False)
class Fit:
    """Y ≈ D @ X.T, strongest column first, with its certificate.

    Attributes
    ----------
    D, X : ndarray
        Positions by columns, or (x, y, column); and times by columns.
    k : ndarray
        Each column's grid wavenumber, from 0 to 2. In rad/m it is (2/dx)·asin(k/2).
    objective : float
    gap : float
        No fit has an objective below `objective * (1 - gap)`.
    polar : float
        A proved upper bound on the polar.
    status : {"certified", "capped", "stopped"}
        "capped" ran into `max_modes`; "stopped" ran into a limit of the solver.
    gamma, lam : float
    noise_level : float or None
        The standard deviation of the noise that λ was chosen from; None where λ was given.
    history : DataFrame
        A row a pass: iteration, objective, polar, n_columns. The polar is the largest value that
        the search met, and the proved bound in the last row.
    """

    D: np.ndarray = field(repr=False)
    X: np.ndarray = field(repr=False)
    k: np.ndarray = field(repr=False)
    objective: float
    gap: float
    polar: float
    status: str
    gamma: float
    lam: float
    noise_level: float | None
    history: pd.DataFrame = field(repr=False)
    dt: float
    _layout: Layout = field(repr=False)
    #: D in the eigenbasis, which also reaches beyond open ends and between sensors.
    _coefficients: np.ndarray = field(repr=False)
    #: The share of the times at which each position was observed.
    _coverage: np.ndarray = field(repr=False)
    #: The noise that λ was chosen from; where λ was given, the residual stands in for it.
    _noise: Noise = field(repr=False)
    #: Each row of X's frequency in hertz, if Y held spectra.
    _frequencies: np.ndarray | None = field(repr=False)
    #: The modes of a saved fit, or what finds them on first use.
    _analysis: Analysis | Modes = field(repr=False)

    @property
    def certified(self) -> bool:
        """Whether polar <= 1 + tol and gap <= tol are proved."""
        return self.status == "certified"

    def reconstruct(self) -> np.ndarray:
        """The fitted wavefield, with any missing values filled in."""
        return self.D @ self.X.T

    @property
    def positions(self) -> np.ndarray:
        """Each row's position in metres; for a rectangle, (x, y, 2)."""
        return self._layout.positions

    @cached_property
    def _modes(self) -> Modes:
        return self._analysis if isinstance(self._analysis, Modes) else self._analysis.modes()

    @property
    def modes(self) -> pd.DataFrame:
        """A row a physical mode, strongest first.

        The columns are frequency_hz, wavenumber_rad_m, damping_ratio, energy (a share of all the
        modes' energy), phase_speed_m_s and kind. The kind is "resonance", "tone" if no damping is
        measurable, or "broadband" for the components of a record that holds no resonance.
        """
        return mode_table(self._modes)

    @property
    def mode_shapes(self) -> np.ndarray:
        """Positions by modes, or (x, y, mode), at unit norm. For real data, the nearest real."""
        return self._laid_out(self._modes.shapes)

    @property
    def complex_shapes(self) -> np.ndarray:
        """Like `mode_shapes`, with each position's phase."""
        return self._laid_out(self._modes.rows.shapes)

    @property
    def mode_signals(self) -> np.ndarray:
        """Times by modes. `mode_shapes @ mode_signals.T` is the modes' part of Y."""
        return self._modes.rows.signals

    @cached_property
    def _bound(self) -> float:
        return self._modes.prove()

    @property
    def resonance_bound(self) -> float:
        """Proved: no further resonance in the band stands above this share of the allowed error.

        Under 1, nothing is left that the search would take. Infinite if Y is too short to search.
        """
        return self._bound

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on bad channels, spikes, and modes that are doubtful or left out."""
        return self._modes.notes

    def _laid_out(self, shapes: np.ndarray) -> np.ndarray:
        return shapes.reshape(*self._layout.shape, shapes.shape[1])

    def intervals(
        self, level: float = 0.95, n_resamples: int = 1000, seed: int = 0
    ) -> pd.DataFrame:
        """Intervals for each row of `modes`, as `<column>_low` and `<column>_high`.

        They show the effect of noise on these modes, and not that of a missed or a mixed mode.
        """
        if checks.number("level", level) >= 1:
            raise ValueError(f"level must be between 0 and 1, such as 0.95, not {level!r}")
        if not isinstance(seed, Integral) or seed < 0:
            raise ValueError(f"seed must be a whole number of 0 or more, not {seed!r}")
        count = checks.count("n_resamples", n_resamples)
        return intervals(self._modes, self._layout, self._coverage, level, count, seed)

    def to_xarray(self) -> Any:
        """An `xarray.Dataset` of the factors and the modes, with their coordinates."""
        return as_dataset(self)

    def _repr_html_(self) -> str:
        """A summary for notebooks."""
        size = " × ".join(map(str, (*self._layout.shape, len(self.X))))
        lines = (
            f"Fit of a {size} field with {len(self.k)} columns, {self.status} at "
            f"γ = {self.gamma:.4g} and λ = {self.lam:.4g}. Its modes, by frequency:",
            *self.notes,
        )
        first, *notes = (f"<p>{escape(line)}</p>" for line in lines)
        table = self.modes.sort_values("frequency_hz").to_html(float_format="{:.5g}".format)
        return "".join([first, table, *notes])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one .npz file at exactly `path`, for `wavefactor.load` or NumPy to read."""
        write_fit(checks.path(path), self)


def load(path: str | os.PathLike[str]) -> Fit:
    """The fit that `Fit.save` wrote to `path`.

    Raises
    ------
    ValueError
        If the file is missing, damaged, no saved fit, of a newer format or too large for memory.
    """
    return Fit(**read_fit(checks.path(path)))
