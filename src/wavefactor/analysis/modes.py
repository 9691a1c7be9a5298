"""Physical modes from a fit's columns."""

from typing import NamedTuple

import numpy as np

from wavefactor.model.linalg import adjoint

_SHARED = 0.7


class Modes(NamedTuple):
    shapes: np.ndarray
    signals: np.ndarray


def find_modes(D: np.ndarray, X: np.ndarray, lam: float, coverage: np.ndarray) -> Modes:
    if not D.shape[1]:
        return Modes(D, X)
    D, X = D / np.sqrt(lam), X / np.sqrt(lam)
    refitted = X + X @ np.linalg.pinv(adjoint(D) @ (coverage[:, None] * D), 1e-10).T
    unit = X / np.linalg.norm(X, axis=0)
    leaders: list[int] = []
    for column in range(X.shape[1]):
        basis = np.linalg.qr(unit[:, leaders])[0]
        if np.linalg.norm(adjoint(basis) @ unit[:, column]) < _SHARED:
            leaders.append(column)
    signals = unit[:, leaders]
    shapes = D @ np.linalg.lstsq(signals, refitted)[0].T
    norms = np.linalg.norm(shapes, axis=0)
    order = np.argsort(-norms)
    return Modes((shapes / norms)[:, order], (lam * signals * norms)[:, order])
