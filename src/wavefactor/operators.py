"""Physics other than the wave equation, for `factorize(..., operator=)`."""

from typing import Any

from wavefactor.model.beam import Beam
from wavefactor.model.eigenbasis import Operator
from wavefactor.model.matrices import Matrices

__all__ = ["Operator", "beam", "matrix"]


def beam(left: str, right: str) -> Operator:
    """A uniform Euler-Bernoulli beam that runs from the lowest position to the highest.

    Parameters
    ----------
    left, right : {"clamped", "pinned", "free"}
        The ends at the lowest and at the highest position. Where an end has no sensor, add its
        position with a row of NaN.

    Examples
    --------
    >>> import numpy as np
    >>> _, kappa = beam("clamped", "free").eigenbasis(np.linspace(0, 1, 11), 0.1)
    >>> np.sqrt(kappa[:3]).round(3).tolist()
    [1.875, 4.694, 7.855]
    """
    return Beam(left, right)


def matrix(K: Any, M: Any = None, *, order: int = 2) -> Operator:
    """A finite-element model, whose shapes solve Kφ = ω²Mφ.

    Parameters
    ----------
    K, M : array_like or sparse matrix
        The symmetric stiffness and the positive definite mass, in any units. They have a row for
        each row of Y, or each point of a plane with y running fastest. Give Y a row of NaN for a
        degree of freedom that was not measured. By default the masses are equal.
    order : {2, 4}
        That of the equation in space: 2 for bars, membranes and solids, 4 for beams and plates.

    Raises
    ------
    ValueError
        If a matrix is not symmetric, the mass is not positive definite, or the model is too large
        to diagonalize.
    """
    return Matrices(K, M, order)
