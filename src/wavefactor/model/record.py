"""The data, read in blocks of time so that a memory-mapped record is never loaded whole."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from wavefactor.core import checks
from wavefactor.core.linalg import adjoint, power, working_dtype

_BLOCK_VALUES = 2**22


class Record:
    """The rows of Y that hold data, in double precision, divided by `scale`.

    `scale` is a power of two near the largest magnitude, so squares neither overflow nor vanish.
    """

    def __init__(self, Y: np.ndarray) -> None:
        self._Y = Y
        self.dtype = working_dtype(Y)
        self.n_times = Y.shape[1]
        missing = np.zeros(len(Y), int)
        largest = 0.0
        for times in self._spans():
            block = np.asarray(Y[:, times], self.dtype)
            if self.dtype == complex:
                block = np.abs(block)
            if np.isnan(peak := max(block.max(), -block.min())):
                gaps = np.isnan(block)
                missing += gaps.sum(axis=1)
                peak = np.abs(block).max(initial=0, where=~gaps)
            largest = max(largest, float(peak))
        checks.refuse_infinities("Y", largest)
        self.sensors = np.flatnonzero(missing < self.n_times)
        if not len(self.sensors):
            raise ValueError("nothing is observed: every value of Y is NaN; give measured values")
        self.has_gaps = bool(missing[self.sensors].any())
        self.peak = largest
        self.scale = float(np.ldexp(1.0, max(np.frexp(largest)[1] - 1, -1022)))

    def _spans(self) -> Iterator[slice]:
        step = max(1, _BLOCK_VALUES // len(self._Y))
        return (slice(start, start + step) for start in range(0, self.n_times, step))

    def blocks(self) -> Iterator[np.ndarray]:
        return map(self._scaled, self._spans())

    def _scaled(self, times: slice) -> np.ndarray:
        rows = slice(None) if len(self.sensors) == len(self._Y) else self.sensors
        return np.multiply(self._Y[rows, times], 1 / self.scale, dtype=self.dtype)

    def whole(self) -> np.ndarray:
        return self._scaled(slice(None))

    def norm(self) -> float:
        """The Frobenius norm of the observed values, in the units of Y."""
        return self.scale * float(sum(np.nansum(power(block)) for block in self.blocks())) ** 0.5

    @cached_property
    def gram(self) -> np.ndarray:
        """YYᴴ."""
        blocks = (block @ adjoint(block) for block in self.blocks())
        gram = next(blocks)
        for part in blocks:
            gram += part
        return gram

    def triangular_factor(self) -> np.ndarray:
        """F with FFᴴ = YYᴴ, by a streamed QR, which does not square the condition number."""
        triangle: Any = np.zeros((0, len(self.sensors)), self.dtype)
        for block in self.blocks():
            triangle = np.linalg.qr(np.vstack([triangle, adjoint(block)]), mode="r")
        return adjoint(triangle)
