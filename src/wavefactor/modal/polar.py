"""How much of a residual one more pole could explain: the polar, for resonances as atoms.

For weights w, residual r and an atom a, the gain is ‖Σ w·ā·r‖² / Σ w·|a|². Each sum is a power
series in the atom's z, so one FFT gives it at every frequency for one decay rate.
"""

from functools import cached_property

import numpy as np
from scipy import fft

from wavefactor.core.linalg import power
from wavefactor.modal.resonances import Resonances

_NARROWEST = 0.25
#: A series is cut where its terms have decayed by exp(−this), which is below rounding.
DECAYED = 40
# The grid misses a pole's full gain by up to this factor.
_GRID_LOSS = 0.5
_MOST_DOUBTFUL = 24
_LIKE = 0.85


class Polar:
    def __init__(self, family: Resonances, residual: np.ndarray) -> None:
        self.spectra, allowance, weights = family.spectra, family.allowance, family.weights
        self.weighted = weights[:, None] * residual
        self.measures = weights[:, None] * np.column_stack(
            [
                np.ones_like(weights),
                weights / allowance.weights,
                allowance.systematic,
                allowance.granted,
            ]
        )
        self.totals = self.measures.sum(axis=0)

    def series(self, values: np.ndarray) -> np.ndarray:
        """Columns by terms: Σₖ āₖ·valuesₖ is the sum of z̄ᵗ times term t, and the terms repeat."""
        dense = np.zeros((values.shape[1], self.spectra.period), complex)
        dense[:, self.spectra.bins] = values.T
        return fft.ifft(dense, norm="forward", overwrite_x=True)

    def sums(self, series: np.ndarray, decay: float, count: int, shift: float = 0.0) -> np.ndarray:
        """One period of a series, summed at `count` frequencies: every period/count lines."""
        period = self.spectra.period
        rate = 2 * np.pi * (decay + 1j * shift) / period
        length = min(period, int(DECAYED / rate.real) + 1)
        terms = series[:, :length] * np.exp(-rate * np.arange(length))
        for start in range(count, length, count):
            terms[:, : min(count, length - start)] += terms[:, start : start + count]
        return fft.fft(terms[:, :count], count, overwrite_x=True)

    def repeats(self, decay: float, offsets: np.ndarray) -> np.ndarray:
        """The factor by which all periods of a series exceed the first: 1/(1 − z̄ⁿ)."""
        return 1 / (1 - np.exp(-2 * np.pi * (decay + 1j * offsets)))

    @cached_property
    def _rows(self) -> list[tuple[float, np.ndarray, np.ndarray, np.ndarray]]:
        """For decay rates an octave apart: offsets from the first line, gains, and tolerances."""
        spectra, rows = self.spectra, []
        series = self.series(np.hstack([self.measures, self.weighted]))
        for decay in _NARROWEST * 2.0 ** np.arange(int(np.log2(spectra.span)) + 1):
            count = fft.next_fast_len(int(spectra.period / (2 * decay) * (1 + (decay > 2))))
            offsets = np.arange(count) * spectra.period / count
            offsets = offsets[offsets < spectra.span]
            sums = self.sums(series, decay, count)[:, : len(offsets)]
            sums *= self.repeats(decay, offsets)
            # Σ m·|a|² is Poisson's kernel, the real part of the same series.
            radius = np.exp(-2 * np.pi * decay / spectra.period)
            kernels = (2 * sums[:4].real - series[:4, :1].real) / (1 - radius**2)
            gains = power(sums[4:]).sum(axis=0) / kernels[0]
            rows.append(
                (decay, offsets, gains, kernels[1] / kernels[0] + (1 - radius) ** 2 * kernels[2:])
            )
        return rows

    def candidates(self) -> tuple[np.ndarray, bool]:
        """The separate peaks of the gain that may pay, best first, and whether any surely does.

        Modes that are not yet fitted raise the level, so a few peaks below it are tried as well.
        """
        poles, scores = [], []
        for index, (decay, offsets, gains, prices) in enumerate(self._rows):
            padded = np.pad(gains, 1)
            is_peak = (gains >= padded[:-2]) & (gains > padded[2:])
            peaks = np.flatnonzero(is_peak & (gains > _GRID_LOSS * prices[1]))
            for other in self._rows[max(index - 1, 0) : index + 2]:
                peaks = peaks[gains[peaks] >= np.interp(offsets[peaks], *other[1:3])]
            poles.append(-decay + 1j * (self.spectra.lines[0] + offsets[peaks]))
            scores.append(gains[peaks] / prices[0, peaks])
        order = np.argsort(-np.concatenate(scores), kind="stable")
        is_sure = np.concatenate(scores)[order] > _GRID_LOSS
        found = np.concatenate(poles)[order][: is_sure.sum() + _MOST_DOUBTFUL]
        chosen: list[complex] = []
        while len(found) and len(chosen) < 32:
            chosen.append(best := found[0])
            # The pseudo-hyperbolic distance, with the record's length as a limit on resolution.
            found = found[np.abs(found - best) > _LIKE * np.abs(found + best.conjugate() - 1)]
        return np.array(chosen, complex), bool(is_sure.any())
