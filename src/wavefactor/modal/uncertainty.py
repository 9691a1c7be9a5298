"""How well free decays fix their poles, judged by the residual near each pole."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from wavefactor.core.linalg import power
from wavefactor.estimation.exponentials import Exponentials, refine
from wavefactor.modal.allowance import FALSE_ALARM
from wavefactor.modal.poles import Poles
from wavefactor.modal.resonances import Resonances

# The residual is read over this many lines and half-widths on either side of a pole.
_LINES, _WIDTHS = 96, 24


class Uncertainty(NamedTuple):
    """For each pole."""

    #: The standard errors of its real and imaginary parts.
    errors: np.ndarray
    #: The standard deviation of its amplitude in one column.
    noises: np.ndarray
    #: Its energy over the most that the noise nearby would give a pole of its width.
    clearances: np.ndarray


def polished(poles: Poles) -> Poles:
    """Refitted under weights that follow the actual errors, as an efficient estimate needs."""
    spectra, allowance = poles.spectra, poles.allowance
    granted = poles.misfit() ** 2 * spectra.height * allowance.margin
    family = Resonances(spectra, replace(allowance, granted=granted), poles.fit.parameters)
    fit = Exponentials(family.cells(spectra.values), family, poles.fit.parameters)
    return poles.moved_to(family, refine(fit, 1e-4))


def uncertainty_of(poles: Poles) -> Uncertainty:
    fit = poles.fit
    along, total = np.array([_noise_near(poles, index) for index in range(len(fit))]).T
    errors = np.sqrt(np.abs(np.diag(fit.covariance)) * along / 2) * (1 + 1j)
    family, columns = poles.family, poles.residual.shape[1] + poles.spectra.unseen_columns
    variances = family.mean(family.weights * (poles.allowance.noise + poles.allowance.shared))
    duals = fit.inverse_gram[0, : len(fit)] @ fit.atoms[0].conj().T
    noises = np.sqrt(power(duals) @ variances / columns)
    energies = power(fit.amplitudes[0]).sum(axis=1) * power(fit.atoms[0, :, : len(fit)]).sum(axis=0)
    # The tail of a χ² variable with total/along degrees of freedom.
    exponent = np.log(len(poles.spectra.lines) / FALSE_ALARM)
    most = total + np.sqrt(2 * exponent * total * along) + 0.7 * exponent * along
    return Uncertainty(errors, noises, energies / most)


def _noise_near(poles: Poles, index: int) -> tuple[float, float]:
    """The weighted noise that an atom meets: along the pole's shape, and in all.

    Like atoms at other frequencies measure it, even if neighbouring lines share their noise.
    """
    spectra, pole, shape = (
        poles.spectra,
        poles.fit.parameters[index],
        poles.fit.amplitudes[0, index],
    )
    width, centre = max(-pole.real, 0.5), np.searchsorted(spectra.lines, pole.imag)
    reach = int(_LINES + _WIDTHS * width)
    near = slice(max(centre - reach, 0), centre + reach)
    weights = poles.allowance.weights[near]
    weights = (
        weights
        * (poles.family.weights / poles.allowance.weights)[min(centre, len(spectra.lines) - 1)]
    )
    left = np.sqrt(weights[:, None]) * poles.residual[near]
    left = np.column_stack([left @ shape.conj() / np.linalg.norm(shape), left])
    size = fft.next_fast_len(len(left))
    decay = np.exp(-2 * np.pi * width * np.arange(min(size, int(size / width) + 1)) / size)
    series = fft.ifft(left, size, axis=0)[: len(decay)] * decay[:, None] * size / len(left) ** 0.5
    matches = power(fft.fft(series, axis=0)) / np.sum(decay**2)
    # The fit has taken some of the noise, and a median of so few matches is rough.
    plain = power(left).mean(axis=0) * (1 + 4 / len(left))
    along = max(plain[0], np.median(matches[:, 0]) / 1.2)
    total = max(plain[1:].sum(), np.median(matches[:, 1:].sum(axis=1)))
    return along + np.finfo(float).tiny, total
