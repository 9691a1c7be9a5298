"""Which fitted poles are modes, each with its shape and its standard errors."""

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.modal import channels
from wavefactor.modal.candidate import FEWEST_CYCLES, MOST_DAMPING, Candidate
from wavefactor.modal.drift import DRIFT, group_poles, pole_by_column
from wavefactor.modal.identification import Identification
from wavefactor.modal.peaks import makes_peak
from wavefactor.modal.spectra import Band
from wavefactor.modal.uncertainty import polished, uncertainty_of


def candidates_of(found: Identification, band: Band) -> list[Candidate]:
    if found.candidates is not None:
        return _without_mirrors(found.candidates)
    poles = found.poles
    if not len(poles.fit) or found.decays is None:
        return []
    spectra = poles.spectra
    clearances = poles.clearances()
    groups = group_poles(poles.lifted(found.decays), poles.family)
    poles = polished(poles)
    full = poles.lifted(found.decays)
    amplitudes = full.amplitudes[0]
    errors, noises, above_noise = uncertainty_of(poles)
    clearances = np.minimum(clearances, above_noise)
    listed = []
    for group in groups:
        leader = group[np.argmax(clearances[group])]
        reach = 4 * abs(full.parameters[leader].real) + 2 * DRIFT * abs(full.parameters[leader]) + 1
        core = group[np.abs(full.parameters[group] - full.parameters[leader]) < reach]
        pole, error, columns = full.parameters[leader], errors[leader], amplitudes[leader]
        if len(core) > 1:
            own, columns, energies, _ = pole_by_column(full, poles.family, core, slice(None))
            pole = np.average(own, weights=energies)
        hertz = abs(pole.imag) * spectra.spacing
        is_inside = band[0] <= hertz <= band[1] and spectra.lines[0] < pole.imag < spectra.lines[-1]
        if not is_inside or abs(pole.imag) < FEWEST_CYCLES or -pole.real > MOST_DAMPING * abs(pole):
            continue
        shape = _common_shape(columns.reshape(-1, len(found.scales)))
        is_tone = -pole.real < min(3 * error.real + 0.01, 0.5)
        is_peak = clearances[leader] > 1 and (
            poles.is_exact
            or makes_peak(spectra.values, spectra.lines, pole, poles.fit.amplitudes[0][leader])
        )
        listed.append(
            Candidate(
                pole * spectra.spacing,
                error * spectra.spacing,
                shape.conj() if found.is_conjugated else shape,
                noises[leader],
                is_tone,
                clearances[leader],
                group,
                channels.doubt_of(shape, found.is_bad, is_peak),
            )
        )
    return _without_mirrors(listed)


def _without_mirrors(listed: list[Candidate]) -> list[Candidate]:
    """In a complex record, a standing wave has a second pole at minus its frequency."""
    kept: list[Candidate] = []
    for each in sorted(listed, key=lambda each: -each.clearance):
        if not any(
            abs(each.pole - other.pole.conjugate()) < DRIFT * abs(each.pole) + 4 * abs(each.error)
            and power(np.vdot(each.shape, other.shape))
            > 0.8 * power(each.shape).sum() * power(other.shape).sum()
            for other in kept
        ):
            kept.append(each)
    return kept


def _common_shape(amplitudes: np.ndarray) -> np.ndarray:
    """The shape that windows by channels share, with the noise of a single window."""
    mixing = np.linalg.eigh(amplitudes @ amplitudes.conj().T)[1][:, -1]
    return mixing.conj() @ amplitudes
