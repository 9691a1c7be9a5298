"""Local descent with the number of columns fixed: L-BFGS with a two-level preconditioner."""

from collections import deque

import numpy as np

from wavefactor.core.linalg import adjoint, column_inner, inner
from wavefactor.model.footprint import require_room_for_columns
from wavefactor.model.losses import Loss
from wavefactor.model.objective import Point, evaluate
from wavefactor.model.penalty import Penalty

_MEMORY = 6
_REFRESH = 5
# Rotations of columns with equal κ are flat; this keeps their steps finite.
_LEAST_CURVATURE = 0.1
_SUFFICIENT_DECREASE = 1e-4
_BACKTRACKS = 20


class Preconditioner:
    """An approximate inverse Hessian, as the sum of two parts.

    Steps out of D's span have curvature aᵢⱼ + ‖xᵢ‖². Steps D·C within it are far softer, since X
    follows them; they are solved a pair of columns at a time, as a stretch and a rotation.
    """

    def __init__(self, point: Point, gamma: float) -> None:
        self._D = point.D
        signal = point.loss.signal_energy
        self._diagonal = 1 / (point.stiffness + signal)
        stretch = np.outer(point.loss.leverage, np.maximum(signal, point.costs))
        stretch = stretch + stretch.T
        detuning = gamma * np.subtract.outer(point.kappa, point.kappa) ** 2
        bend = (detuning + _LEAST_CURVATURE) * column_inner(point.D, point.D)[:, None]
        determinant = bend * bend.T + stretch * (bend + bend.T)
        self._own = (bend.T + stretch) / determinant
        self._mirrored = stretch / determinant

    def __call__(self, gradient: np.ndarray) -> np.ndarray:
        within = adjoint(self._D) @ gradient
        step = self._D @ (self._own * within - self._mirrored * adjoint(within))
        step += self._diagonal * gradient
        return step


def descend(loss: Loss, penalty: Penalty, point: Point, target: float, steps: int) -> Point:
    """Lower the objective until `point.stationarity` meets `target`, for at most `steps` steps."""
    require_room_for_columns(point.D.shape[1], (2 * _MEMORY + 8) * len(point.D), point.D.dtype)
    pairs: deque[tuple[np.ndarray, np.ndarray, float]] = deque(maxlen=_MEMORY)
    for step in range(steps):
        if step % _REFRESH == 0:
            if point.stationarity <= target:
                break
            precondition = Preconditioner(point, penalty.gamma)
        following = _line_search(loss, penalty, point, _direction(point, pairs, precondition))
        if following is None:
            if not pairs:
                break
            pairs.clear()
            continue
        move, change = following.D - point.D, following.gradient - point.gradient
        if (curvature := inner(move, change)) > 0:
            pairs.append((move, change, curvature))
        point = following
    return point


def _direction(
    point: Point, pairs: deque[tuple[np.ndarray, np.ndarray, float]], precondition: Preconditioner
) -> np.ndarray:
    """The two-loop recursion."""
    direction = -point.gradient
    shares = []
    for move, change, curvature in reversed(pairs):
        shares.append(inner(move, direction) / curvature)
        direction -= shares[-1] * change
    direction = precondition(direction)
    if pairs:
        _, change, curvature = pairs[-1]
        direction *= curvature / inner(change, precondition(change))
    for (move, change, curvature), share in zip(pairs, reversed(shares), strict=True):
        direction += (share - inner(change, direction) / curvature) * move
    return direction


def _line_search(loss: Loss, penalty: Penalty, point: Point, direction: np.ndarray) -> Point | None:
    slope = inner(point.gradient, direction)
    if not slope < 0:
        return None
    length = 1.0
    for _ in range(_BACKTRACKS):
        trial = evaluate(loss, penalty, point.D + length * direction)
        rise = trial.objective - point.objective
        if abs(rise) <= loss.noise:
            # The values cannot tell; the slopes still can.
            rise = 0.5 * length * (slope + inner(trial.gradient, direction))
        if rise <= _SUFFICIENT_DECREASE * length * slope:
            return trial
        length *= np.clip(0.5 * slope * length / (slope * length - rise), 0.1, 0.5)
    return None
