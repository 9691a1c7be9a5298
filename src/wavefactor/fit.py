"""The result of a factorization."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wavefactor.layout import Layout


@dataclass(frozen=True, eq=False)
class Fit:
    """Y ≈ D @ X.T, strongest column first, with its certificate.

    Attributes
    ----------
    D, X : ndarray
        Positions by columns, and times by columns.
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
    history: pd.DataFrame = field(repr=False)
    dt: float
    _layout: Layout = field(repr=False)
    #: D in the eigenbasis, which also reaches beyond open ends and between sensors.
    _coefficients: np.ndarray = field(repr=False)

    @property
    def certified(self) -> bool:
        """Whether polar <= 1 + tol and gap <= tol are proved."""
        return self.status == "certified"

    def reconstruct(self) -> np.ndarray:
        """The fitted wavefield, with any missing values filled in."""
        return self.D @ self.X.T
