"""An approximate inverse Hessian of the objective in D, as the sum of two parts."""

import numpy as np

from wavefactor.core.linalg import adjoint, column_inner
from wavefactor.model.losses import Loss
from wavefactor.model.objective import Point

# Rotations of columns with equal κ are flat; this keeps their steps finite.
_LEAST_CURVATURE = 0.05
# Up to this ‖x‖², steps that no sensor sees need no part of their own.
_WEAK_SIGNAL = 100


class Preconditioner:
    """Steps out of D's span have the curvature A(κᵢ) + ‖xᵢ‖²BᴴB.

    Steps D·C within it are far softer, since X follows them. They are solved a pair of columns at
    a time, as a stretch and a rotation.
    """

    def __init__(self, loss: Loss, point: Point, gamma: float) -> None:
        self._loss, self._D, self._stiffness = loss, point.D, point.stiffness
        signal = point.loss.signal_energy
        self._signal = signal * loss.reach**2
        self._diagonal = 1 / (point.stiffness + self._signal)
        self._has_unseen = not loss.sees_everything and self._signal.max() > _WEAK_SIGNAL
        stretch = np.outer(point.loss.leverage, np.maximum(signal, point.costs)) * loss.reach**2
        stretch = stretch + stretch.T
        detuning = gamma * np.subtract.outer(point.kappa, point.kappa) ** 2
        sizes = column_inner(point.D, point.D) * loss.reach**2
        bend = (detuning.astype(sizes.dtype) + _LEAST_CURVATURE) * sizes[:, None]
        determinant = (bend * bend.T + stretch * (bend + bend.T)) / loss.reach**2
        self._own = (bend.T + stretch) / determinant
        self._mirrored = stretch / determinant

    def __call__(self, gradient: np.ndarray) -> np.ndarray:
        within = adjoint(self._D) @ gradient
        step = self._D @ (self._own * within - self._mirrored * adjoint(within))
        step += self._out_of_span(gradient)
        return step

    def _out_of_span(self, gradient: np.ndarray) -> np.ndarray:
        """Beyond open ends the curvature is A alone, a million times less at a small λ.

        The diagonal serves as the gain in Joseph's form of the Kalman covariance, which is positive
        definite for any gain. It gives 1/(a + ‖x‖²) where the sensors see, and about 1/a elsewhere.
        """
        seen = self._diagonal * gradient
        if not self._has_unseen:
            return seen
        unseen = (gradient - self._signal * self._loss.visible(seen)) / self._stiffness
        return unseen + self._diagonal * self._signal * self._loss.visible(seen - unseen)
