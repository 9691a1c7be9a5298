"""Which poles are one mode, seen through drift or a slight nonlinearity."""

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.estimation.exponentials import Exponentials
from wavefactor.modal.resonances import Resonances

#: The most that a mode's frequency scatters over the channels of a test, as a share of it.
DRIFT = 0.004
# A roving sensor's own mass moves it further, and by a different amount at each point.
_MASS_LOADING, _SPREAD = 0.012, 0.15
_SAME_SHAPE, _LIKE_SIZES = 0.9, 0.6
_TESTED_COLUMNS = 128
_STEPS = 5


def group_poles(fit: Exponentials, family: Resonances) -> list[np.ndarray]:
    """The indices of each mode's poles."""
    order = np.argsort(fit.parameters.imag)
    groups = _drifting(fit, family, order) if len(fit) else []
    groups.sort(key=lambda group: -fit.gains[group].sum())
    modes: list[np.ndarray] = []
    for group in groups:
        for index, mode in enumerate(modes):
            if _is_sideband(fit, family, mode, group):
                modes[index] = np.append(mode, group)
                break
        else:
            modes.append(group)
    return modes


def pole_by_column(
    fit: Exponentials, family: Resonances, group: np.ndarray, columns: np.ndarray | slice
) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Refit a group's part of each column with one pole of the column's own.

    Gives the poles, their amplitudes, their energies, and the energy that is lost by it.
    """
    left = fit.residual[0][:, columns]
    target = left + fit.atoms[0][:, group] @ fit.amplitudes[0][group][:, columns]
    members = fit.parameters[group]
    trials = np.add.outer(members.real, 1j * np.linspace(members.imag.min(), members.imag.max(), 9))
    trials = family.confine(np.append(members, trials))
    atoms = family.atoms(trials)[0][0, :, : len(trials)]
    matches = power(atoms.conj().T @ target) / power(atoms).sum(axis=0)[:, None]
    poles = best = trials[np.argmax(matches, axis=0)]
    energies, amplitudes = np.full(len(poles), -1.0), np.zeros_like(poles)
    for _ in range(_STEPS):
        atoms, slopes = (each[0, :, : len(poles)] for each in family.atoms(poles))
        norms = power(atoms).sum(axis=0)
        fitted = np.sum(atoms.conj() * target, axis=0) / norms
        is_better = power(fitted) * norms > energies
        best, amplitudes = np.where(is_better, poles, best), np.where(is_better, fitted, amplitudes)
        energies = np.maximum(energies, power(fitted) * norms)
        slopes = fitted * (slopes - atoms * np.sum(atoms.conj() * slopes, axis=0) / norms)
        steps = np.sum(slopes.conj() * target, axis=0) / (power(slopes).sum(axis=0) + 1e-300)
        steps /= np.maximum(np.abs(steps) / (np.abs(poles.real) + 0.5), 1)
        poles = family.confine(np.where(is_better, poles + steps, (poles + best) / 2))
    return (
        best,
        amplitudes,
        energies,
        float(power(target).sum() - energies.sum() - power(left).sum()),
    )


def _drifting(fit: Exponentials, family: Resonances, group: np.ndarray) -> list[np.ndarray]:
    """Split poles, in order of frequency, until one pole a column fits each group as well."""
    if len(group) == 1:
        return [group]
    poles = fit.parameters[group]
    decays, centres = np.abs(poles.real), np.abs(poles.imag)
    reach = np.minimum(decays[1:], decays[:-1]) * 2 + 2 * DRIFT * centres[1:] + 0.5
    gaps = np.diff(poles.imag) / reach
    if gaps.max() < 1 and family.spectra.density is None:
        heights = power(fit.amplitudes[0][group]).sum(axis=0)
        columns = np.argsort(-heights)[:_TESTED_COLUMNS]
        own, _, energies, lost = pole_by_column(fit, family, group, columns)
        centre = np.average(own.imag, weights=energies)
        scatter = np.sqrt(np.average((own.imag - centre) ** 2, weights=energies))
        allowed = (
            max(family.price(fit)[group].max() - 0.9, 0.1) * heights[columns].sum() / heights.sum()
        )
        # Two modes that are each seen by channels of their own leave no pole in between.
        between = np.average(np.abs(own.imag[:, None] - poles.imag).min(axis=1), weights=energies)
        limit = _MASS_LOADING if between > _SPREAD * scatter else DRIFT
        if lost < allowed and scatter < limit * abs(centre):
            return [group]
    cut = 1 + np.argmax(gaps)
    return _drifting(fit, family, group[:cut]) + _drifting(fit, family, group[cut:])


def _is_sideband(
    fit: Exponentials, family: Resonances, mode: np.ndarray, group: np.ndarray
) -> bool:
    """Whether a group has a stronger mode's shape, and makes no peak of its own beside it."""
    strong, weak = (each[np.argmax(fit.gains[each])] for each in (mode, group))
    (first, second), shapes = fit.parameters[[strong, weak]], fit.amplitudes[0][[strong, weak]]
    distance = abs(first.imag - second.imag) - DRIFT * abs(first.imag)
    width = abs(first.real) + abs(second.real)
    norms = power(shapes).sum(axis=1).prod()
    if (
        distance < min(width, DRIFT * abs(first.imag))
        and (np.abs(shapes[0]) @ np.abs(shapes[1])) ** 2 > _LIKE_SIZES * norms
    ):
        return True
    if distance > 4 * width + 1 or power(np.vdot(*shapes)) < _SAME_SHAPE * norms:
        return False
    at = second.imag + np.array([-0.5, 0.5])
    heights = [
        power(family.spectra.atoms(fit.parameters[each], at) @ fit.amplitudes[0][each]).sum()
        for each in (mode, group)
    ]
    return bool(distance < min(abs(first.real), abs(second.real)) * 2 or heights[1] < heights[0])
