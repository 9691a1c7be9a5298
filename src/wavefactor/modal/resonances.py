"""Resonances as a family of damped exponentials, on cells of lines that widen away from them."""

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.estimation.exponentials import Exponentials
from wavefactor.modal.allowance import Allowance
from wavefactor.modal.spectra import Spectra

_CELLS_PER_DISTANCE = 3
_FEWEST_CELLS = 48
# A steady tone's decay is as likely to come out under zero as over it.
_MOST_GROWTH = 0.2


class Resonances:
    """A cell is the weighted mean of lines over which no atom changes much.

    So a fit takes some thirty cells a pole, however long the record.
    """

    def __init__(self, spectra: Spectra, allowance: Allowance, poles: np.ndarray) -> None:
        self.spectra, self.allowance = spectra, allowance
        self._starts = _cell_starts(spectra, poles)
        self.sizes = np.diff(self._starts, append=len(spectra.lines))
        # Systematic error does not average out, so a long skirt counts no more than a peak.
        errors = allowance.shared + np.maximum(allowance.granted, self._skirts(poles))
        self.weights = self._weights = 1 / (
            allowance.chance + errors * self.sizes.repeat(self.sizes)
        )
        self._totals = np.add.reduceat(self._weights, self._starts)
        self.scales = np.sqrt(self._totals)[:, None]
        self.lines = self.mean(spectra.lines)
        spread = self.mean((spectra.lines - self.lines.repeat(self.sizes)) ** 2)
        self._least_decays = np.where(self.sizes > 1, 2 * np.sqrt(spread), -_MOST_GROWTH)
        self._step = 2 * np.pi / spectra.period
        self._bend = 0.5 * self._step**2 * spread[:, None]
        self.systematic = self.mean(allowance.systematic)
        self._chance = self.mean(self.weights / allowance.weights)
        self._background = self.scales * spectra.background(self.lines)

    def _skirts(self, poles: np.ndarray) -> np.ndarray:
        """The error granted to the poles' skirts, even where a filter has taken them away."""
        lines = self.spectra.lines
        tops = np.interp(poles.imag, lines, self.allowance.granted)
        widths = poles.real**2 + 0.25
        distances = lines[self._starts + self.sizes // 2, None] - poles.imag
        skirts = np.max(tops * widths / (widths + distances**2), axis=1, initial=0)
        return skirts.repeat(self.sizes)

    def mean(self, values: np.ndarray) -> np.ndarray:
        sums = np.add.reduceat(values.T * self._weights, self._starts, axis=-1)
        return (sums / self._totals).T

    def cells(self, values: np.ndarray) -> np.ndarray:
        """Lines by columns as the data of a fit: one group of weighted cells."""
        return (self.scales * self.mean(values))[None]

    def model(self, fit: Exponentials) -> np.ndarray:
        """The fitted spectra, lines by columns."""
        spectra, count = self.spectra, len(fit)
        smooth = spectra.background(spectra.lines) @ fit.coefficients[0, count:].view(float)
        return spectra.atoms(fit.parameters) @ fit.amplitudes[0] + smooth.view(complex)

    def atoms(self, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        plain = self.spectra.atoms(parameters, self.lines)
        atoms = self.scales * plain * (1 - self._bend * (plain - 1) * (2 * plain - 1))
        # A multiple of its atom adds nothing to a slope, and would swamp that of a tone.
        peaks = plain[np.argmax(power(plain), axis=0), np.arange(len(parameters))]
        slopes = self._step * atoms * (plain - peaks)
        return np.hstack([atoms, self._background])[None], slopes[None]

    def confine(self, parameters: np.ndarray) -> np.ndarray:
        lines, span = self.spectra.lines, self.spectra.span
        centres = np.clip(parameters.imag, lines[0] - 0.05 * span, lines[-1] + 0.05 * span)
        least = np.interp(centres, self.lines, self._least_decays)
        decays = np.clip(-parameters.real, least, span / 3)
        # An undamped atom on a line is infinite.
        return 1j * centres - np.where(np.abs(decays) < 1e-6, 1e-6, decays)

    def candidates(self, fit: Exponentials) -> np.ndarray:
        """A partner for each pole that hides a close pair, which shows along the atom's slope."""
        if not len(fit):
            return fit.parameters
        norms = np.diag(fit.information).real / power(fit.amplitudes[0]).sum(axis=1)
        gains = power(fit.slopes[0].conj().T @ fit.residual[0]).sum(axis=1)
        split = fit.parameters[gains > norms * self.price(fit)]
        return split + 1j * np.maximum(-split.real, 0.5)

    def price(self, fit: Exponentials) -> np.ndarray:
        """The level of the noise, plus the gain of a pole as high as the model's own error."""
        gaps = 1 - np.abs(self.spectra.roots(fit.parameters))
        heights = power(fit.atoms[0, :, : len(fit)])
        return self._chance @ heights / heights.sum(axis=0) + gaps**2 * (self.systematic @ heights)


def _cell_starts(spectra: Spectra, poles: np.ndarray) -> np.ndarray:
    lines = spectra.lines
    distance = np.minimum(lines - lines[0], lines[-1] - lines) / 2
    for pole in poles:
        np.minimum(distance, np.maximum(np.abs(lines - pole.imag), -pole.real), out=distance)
    widths = np.clip(distance / _CELLS_PER_DISTANCE, 1, max(spectra.span / _FEWEST_CELLS, 1))
    cells = np.floor(np.cumsum(np.diff(spectra.bins, prepend=-1) / widths))
    return np.flatnonzero(np.diff(cells, prepend=-1))
