"""A large record as a few time signals and a rest with a proved norm: Y = F·Vᴴ + E, with E·V = 0.

Where the rest is weaker than λ, the solver needs only F, and YYᴴ is never formed. V comes from
randomized subspace iteration (Halko, Martinsson and Tropp, SIAM Review 53, 2011). The draw is
seeded and affects only the speed: the bound on E is computed from E itself.
"""

import numpy as np

from wavefactor.core.linalg import EPSILON, adjoint, inner
from wavefactor.model.krylov import proved_norm
from wavefactor.model.record import Record

_SIGNALS = 32
# A component this close to the weakest of those drawn is taken for noise, and left in the rest.
_ABOVE_WEAKEST = 1.3
_LEAST_BLOCK = 48


class Sketch:
    """In the record's units."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._Y, self._gain = record.unscaled()
        flat = self._Y.ravel("K")
        self.energy = self._gain**2 * inner(flat, flat)
        draw = np.random.default_rng(0).standard_normal((record.n_times, _SIGNALS))
        signals = self._signals(np.linalg.qr(self._shapes(draw))[0])
        shapes, values, _ = np.linalg.svd(self._shapes(np.linalg.qr(signals)[0]), False)
        #: The rest's squared norm is not below this.
        self.least_rest = float(values[-1] ** 2)
        strong = values > max(_ABOVE_WEAKEST * values[-1], np.sqrt(EPSILON) * values[0])
        signals = self._signals(shapes[:, strong])
        self._V = np.linalg.qr(signals)[0]
        self._F = self._shapes(self._V)
        # With U those shapes, ‖E‖ is at most ‖Y − UUᴴY‖, whose Gram matrix is as easy to form.
        self._explained = signals.conj() if record.is_tall else self._F
        self._rests: dict[int, float] = {}

    def factor(self, shapes: np.ndarray) -> np.ndarray:
        """F, with V so enlarged that the rest is orthogonal to `shapes`."""
        if not shapes.shape[1]:
            return self._F
        added = np.linalg.qr(np.hstack([self._V, self._signals(shapes)]))[0][:, self._V.shape[1] :]
        return np.hstack([self._F, self._shapes(added)])

    def rest(self, aim: float) -> float:
        """A proved bound on ‖E‖², at the least cost that would meet `aim` if E were white noise.

        E is cut into blocks along its shorter side, and their squared norms are added. That takes
        1/n of the work of YYᴴ for n blocks.
        """
        short, long = sorted(self._Y.shape)
        energy = max(self.energy - inner(self._explained, self._explained), 0)
        if energy <= aim:
            return energy
        count = 2 ** int(np.log2(short / _LEAST_BLOCK))
        while count > 1 and (
            energy * (np.sqrt(count / short) + long**-0.5) ** 2 > aim
            or self._sum_of_blocks(count) > 1.25 * aim
        ):
            count //= 2
        return self._sum_of_blocks(count)

    def _sum_of_blocks(self, count: int) -> float:
        if count not in self._rests:
            rows = self._Y.T if self._record.is_tall else self._Y
            grams = (
                (self._gain**2 * (block @ adjoint(block)) for block in np.array_split(rows, count))
                if count > 1
                else [self._record.short_gram]
            )
            self._rests[count] = sum(
                proved_norm(gram - known @ adjoint(known))
                for gram, known in zip(grams, np.array_split(self._explained, count), strict=True)
            )
        return self._rests[count]

    def _shapes(self, signals: np.ndarray) -> np.ndarray:
        """Y·signals."""
        return self._gain * (signals.T @ self._Y.T).T

    def _signals(self, shapes: np.ndarray) -> np.ndarray:
        """Yᴴ·shapes."""
        return self._gain * adjoint(adjoint(shapes) @ self._Y)
