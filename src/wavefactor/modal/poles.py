"""The poles of spectra: the shared pursuit, in rounds between which the noise is measured anew."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np
from scipy.ndimage import uniform_filter1d

from wavefactor.core.linalg import power
from wavefactor.estimation.exponentials import Exponentials, prune, pursue, refine
from wavefactor.modal.allowance import Allowance, allowance_of, running_median
from wavefactor.modal.drift import group_poles
from wavefactor.modal.polar import Polar
from wavefactor.modal.resonances import Resonances
from wavefactor.modal.spectra import Spectra, leading_directions

#: The relative error allowed to the model on a measured structure, unless it fits far better.
TOLERANCE = 0.15
_LEAST_TOLERANCE = 0.005
MOST_POLES = 120
MOST_COLUMNS = 40
_MOST_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Poles:
    """A fit of poles to spectra that may be compressed to fewer columns."""

    spectra: Spectra
    tolerance: float
    family: Resonances
    fit: Exponentials
    residual: np.ndarray
    caution: float = 1

    @property
    def allowance(self) -> Allowance:
        return self.family.allowance

    @property
    def is_exact(self) -> bool:
        return self.spectra.density is None and self.tolerance < TOLERANCE

    @property
    def is_full(self) -> bool:
        return len(self.fit) >= MOST_POLES

    def moved_to(self, family: Resonances, fit: Exponentials) -> "Poles":
        return replace(
            self, family=family, fit=fit, residual=self.spectra.values - family.model(fit)
        )

    def clearances(self) -> np.ndarray:
        """How many times each pole's gain exceeds its price."""
        return self.fit.gains / self.family.price(self.fit)

    def unbiased_residual(self) -> np.ndarray:
        """Each line's residual had it been left out of the fit, which absorbs some of its noise."""
        atoms, sizes = self.fit.atoms[0], self.family.sizes
        leverages = np.sum((atoms @ self.fit.inverse_gram[0]) * atoms.conj(), axis=1).real / sizes
        return self.residual / np.maximum(1 - leverages, 0.1).repeat(sizes)[:, None]

    def scan(self, allowance: Allowance) -> Polar:
        beside = allowance.beside(self.spectra.values, self.residual)
        return Polar(Resonances(self.spectra, beside, self.fit.parameters), self.residual)

    def polar(self, without: np.ndarray) -> Polar:
        """Of the residual, with some poles' part of the spectra put back."""
        part = self.spectra.atoms(self.fit.parameters[without]) @ self.fit.amplitudes[0][without]
        return Polar(self.family, self.residual + part)

    def indicator(self) -> np.ndarray:
        """Rows of hertz, and of the measured, the fitted and the allowed power."""
        spectra = self.spectra
        measured, fitted = (
            power(each).sum(axis=1) for each in (spectra.values, spectra.values - self.residual)
        )
        allowed = self.allowance.chance + self.allowance.systematic
        return np.array(
            [spectra.lines * spectra.spacing, measured + spectra.unseen, fitted, allowed]
        )

    def lifted(self, values: np.ndarray) -> Exponentials:
        """The same poles, fitted to other columns on the same lines."""
        return Exponentials(self.family.cells(values), self.family, self.fit.parameters)

    def misfit(self) -> float:
        """The model's relative error at the stronger poles.

        Unlike noise, it is alike in neighbouring lines, so their products measure it.
        """
        parts = self.residual.view(float)
        shared = np.einsum("kc,kc->k", parts[:-1], parts[1:])
        chance = np.diff(shared, append=0) / 2**0.5
        return self._at_peaks(
            lambda near: abs(shared[near].sum()) - 3 * np.linalg.norm(chance[near])
        )

    def roughness(self) -> float:
        """The relative error at the stronger poles that changes from line to line, beyond noise."""
        bends = power(np.diff(self.residual, 2, axis=0)).sum(axis=1) / 6
        excess = bends - 3 * np.median(bends)
        return self._at_peaks(lambda near: excess[near].sum())

    def _at_peaks(self, error: Callable[[slice], float]) -> float:
        """The median, over the stronger poles, of an error in the lines near each."""
        lines, height, sums = self.spectra.lines, self.spectra.height[1:], []
        for pole in self.fit.parameters:
            reach = 4 + 2 * abs(pole.real)
            near = slice(*np.searchsorted(lines, [pole.imag - reach, pole.imag + reach]))
            if height[near].any():
                sums.append((height[near].sum(), max(error(near), 0)))
        strongest = sorted(sums, reverse=True)[: len(sums) // 2 + 1]
        return float(np.median([size / top for top, size in strongest] or 0)) ** 0.5


def start_from(spectra: Spectra, poles: np.ndarray) -> Poles:
    spectra = _compressed(spectra)
    # Half spectra are powers.
    tolerance = TOLERANCE if spectra.density is None else TOLERANCE**2
    allowance = allowance_of(spectra, spectra.values, tolerance)
    family = Resonances(spectra, allowance, poles)
    fit = Exponentials(family.cells(spectra.values), family, poles)
    return Poles(
        spectra,
        tolerance,
        family,
        fit,
        spectra.values - family.model(fit),
        2 if spectra.density is None else 1,
    )


def refined_from(spectra: Spectra, poles: np.ndarray) -> Poles:
    found = start_from(spectra, poles)
    return found.moved_to(found.family, refine(found.fit, 1e-4 * found.fit.energy))


def held_at(spectra: Spectra, poles: np.ndarray) -> Poles:
    """The fit at poles that were found another way, with the noise measured in its residual."""
    found = start_from(spectra, poles)
    allowance = allowance_of(found.spectra, found.residual, found.tolerance, found.caution)
    family = Resonances(found.spectra, allowance, poles)
    return found.moved_to(family, Exponentials(family.cells(found.spectra.values), family, poles))


def search(found: Poles, rounds: int = _MOST_ROUNDS) -> Poles:
    *_, last = islice(_rounds(found), rounds + 1)
    return last()


def tightened(found: Poles) -> Poles:
    """Search on with a tolerance for rough errors alone, and keep the result if it is exact.

    It is not, if a mode takes several poles, or a misfit remains.
    """
    tolerance = float(np.clip(2 * found.roughness(), _LEAST_TOLERANCE, TOLERANCE / 3))
    start = replace(found, tolerance=tolerance, caution=1)
    for state in islice(_rounds(start), _MOST_ROUNDS):
        trial = state()
        if _splits_a_mode(trial):
            return found
    return trial if trial.misfit() < 2 * _LEAST_TOLERANCE else found


def _splits_a_mode(found: Poles) -> bool:
    clearances = found.clearances()
    groups = group_poles(found.fit, found.family)
    return any(len(group) > 1 and np.sort(clearances[group])[-2] > 5 for group in groups)


def _rounds(found: Poles) -> Iterator[Callable[[], Poles]]:
    """Scan the residual, prune what its noise does not support, and add the scan's peaks."""
    spectra, best, patience = found.spectra, -1, 1
    most = min(MOST_POLES, len(spectra.lines) // 3)
    while True:
        allowance = allowance_of(spectra, found.unbiased_residual(), found.tolerance, found.caution)
        family = Resonances(spectra, allowance, found.fit.parameters)
        fit = prune(
            refine(Exponentials(family.cells(spectra.values), family, found.fit.parameters))
        )
        yield partial(found.moved_to, family, fit)
        candidates, is_sure = found.scan(allowance).candidates()
        if len(fit) <= best:
            patience -= 1 if is_sure else 2
        if patience < 0 or len(fit) >= most or not len(candidates):
            return
        best = max(best, len(fit))
        family = Resonances(spectra, allowance, np.append(found.fit.parameters, candidates))
        # What neighbouring lines share may be modes that are not yet fitted, so a trial ignores it.
        family.systematic = family.mean(allowance.granted)
        cells = family.cells(spectra.values)
        start = family.confine(np.append(fit.parameters, candidates)[:most])
        trial = pursue(cells, family, most, start).fit
        if len(trial) <= len(fit) == len(found.fit) and fit.energy - trial.energy < 1:
            return
        found = found.moved_to(family, trial)


def _compressed(spectra: Spectra) -> Spectra:
    """The leading components of the lines that stand out, and the power that they leave."""
    if spectra.values.shape[1] <= MOST_COLUMNS or spectra.density is not None:
        return spectra
    height = spectra.height + np.finfo(float).tiny
    smooth = uniform_filter1d(height, 5)
    floor = running_median(height, len(height) // 4 | 1)
    rise = np.maximum(np.maximum(smooth, height) / floor - 1, 1e-3)
    basis = leading_directions(spectra.values, np.sqrt(np.minimum(rise, 1) / height), MOST_COLUMNS)
    values = spectra.values @ basis
    unseen = np.maximum(height - power(values).sum(axis=1), 0)
    return replace(spectra, values=values, unseen=unseen, unseen_columns=len(basis) - MOST_COLUMNS)
