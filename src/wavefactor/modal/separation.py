"""Which mixtures of the time signals are single modes.

Modes are told apart by frequency where their spectra differ, and by wavenumber, as the fit's own
columns are, where they do not.
"""

import numpy as np
from scipy.linalg import polar, qr
from scipy.ndimage import uniform_filter1d
from scipy.sparse.csgraph import connected_components

from wavefactor.core.linalg import adjoint, inner, power
from wavefactor.modal.oscillation import Excitation, free_decay, spectrum_of

_SMOOTHING_BINS = 5
_MOST_BINS = 4096
_MOST_ROTATIONS = 200
_MOST_REFITS = 60
# Only a record of free decays alone goes on gaining after this many.
_MOST_REFITS_OF_A_MIXTURE = 10
_SETTLED = 1e-6
_DISTINCT = 0.5
# A faint tone in a signal that is mostly something else says little about its shape.
_LEAST_SHARE = 0.3
# A damped sinusoid with less than this share of its energy outside stronger ones repeats them.
_LEAST_NEW = 0.1
# Cosines between power spectra, above which frequency does not tell two signals apart.
_OVERLAP = 0.5
_OVERLAP_OF_FREE_DECAYS = 0.95
# Modes with this many times the energy of their sum only cancel each other.
_MOST_CANCELLATION = 4


def separate(field: np.ndarray, signals: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The shapes, modes by directions, of a field given as times by directions.

    `signals` is an orthonormal basis of the modes' signals, and `columns` holds the signal of each
    of the fit's columns, at the column's strength.
    """
    signals = signals @ _sharpest_rotation(signals)
    shapes, is_decay = _fitted_to_decays(field, signals)
    signals = field @ np.linalg.pinv(shapes)
    sizes = np.linalg.norm(signals, axis=0)
    shapes, signals = shapes * sizes[:, None], signals / sizes
    weights = np.linalg.lstsq(signals, columns)[0]
    for group in _overlapping(signals, is_decay):
        leaders = qr(weights[group], mode="r", pivoting=True)[1][: len(group)]
        mixing = weights[np.ix_(group, leaders)]
        shapes[group] = _regrouped(shapes[group], mixing)
    return shapes


def _regrouped(shapes: np.ndarray, mixing: np.ndarray) -> np.ndarray:
    """The shapes for the mixed signals, or for the nearest rotation if those are too alike."""
    is_distinct = (
        np.linalg.svd(mixing / np.linalg.norm(mixing, axis=0), compute_uv=False)[-1] > _DISTINCT
    )
    return np.linalg.solve(mixing if is_distinct else polar(mixing)[0], shapes)


def smoothed_power(spectra: np.ndarray) -> np.ndarray:
    return uniform_filter1d(power(spectra), _SMOOTHING_BINS, axis=0)


def _sharpest_rotation(signals: np.ndarray) -> np.ndarray:
    """The rotation that gathers each spectrum into the fewest frequencies (quartimax)."""
    spectra = spectrum_of(signals)
    strongest = np.argsort(-smoothed_power(spectra).sum(axis=1), kind="stable")[:_MOST_BINS]
    spectra = spectra[np.sort(strongest)]
    rotation, sharpness = np.eye(signals.shape[1], dtype=signals.dtype), 0.0
    for _ in range(_MOST_ROTATIONS):
        turned = spectra @ rotation
        slope = adjoint(spectra) @ (smoothed_power(turned) * turned)
        slope = slope if np.iscomplexobj(signals) else slope.real
        before, sharpness = sharpness, inner(rotation, slope)
        if sharpness <= (1 + 1e-8) * before:
            break
        rotation = polar(slope)[0]
    return rotation


def _fitted_to_decays(field: np.ndarray, signals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shapes, and which modes ring freely.

    Free decays from one blow are correlated, so no rotation parts them. Regressing the field on a
    damped sinusoid in the place of each one does.
    """
    shapes = rotated = adjoint(signals) @ field
    excitation = Excitation.of(signals * np.linalg.norm(shapes, axis=1))
    for refits in range(1, _MOST_REFITS + 1):
        ideal, is_decay = _idealised(signals * np.linalg.norm(shapes, axis=1), excitation)
        if not is_decay.any():
            break
        before, shapes = shapes, np.linalg.lstsq(ideal, field)[0]
        signals = field @ np.linalg.pinv(shapes)
        energy = power(signals).sum(axis=0) @ power(shapes).sum(axis=1)
        is_lost = np.linalg.matrix_rank(shapes) < len(shapes)
        if is_lost or energy > _MOST_CANCELLATION * inner(field, field):
            return rotated, np.zeros_like(is_decay)
        is_spent = refits >= _MOST_REFITS_OF_A_MIXTURE and not is_decay.all()
        if is_spent or _turn(before[is_decay], shapes[is_decay]) < _SETTLED:
            break
    return shapes, is_decay


def _idealised(signals: np.ndarray, excitation: Excitation) -> tuple[np.ndarray, np.ndarray]:
    """Damped sinusoids for the free decays, the rest cleared of them; and which is which."""
    decays = {
        mode: found.signal
        for mode, signal in enumerate(signals.T)
        if (found := free_decay(signal, excitation))
        and inner(found.signal, found.signal) > _LEAST_SHARE * inner(signal, signal)
    }
    ideal, is_decay, basis = signals.copy(), np.zeros(signals.shape[1], bool), signals[:, :0]
    for mode, decay in sorted(decays.items(), key=lambda item: -inner(item[1], item[1])):
        new = decay - basis @ (adjoint(basis) @ decay)
        if inner(new, new) > _LEAST_NEW * inner(decay, decay):
            ideal[:, mode], is_decay[mode] = decay, True
            basis = np.column_stack([basis, new / np.linalg.norm(new)])
    ideal[:, ~is_decay] -= basis @ (adjoint(basis) @ ideal[:, ~is_decay])
    return ideal, is_decay


def _turn(before: np.ndarray, after: np.ndarray) -> float:
    """The largest squared sine of the angle between a row of one and that row of the other."""
    shared = power((before.conj() * after).sum(axis=1))
    return float(1 - (shared / (power(before).sum(axis=1) * power(after).sum(axis=1))).min())


def _overlapping(signals: np.ndarray, is_decay: np.ndarray) -> list[np.ndarray]:
    """The groups of two or more signals that frequency does not tell apart."""
    spectra = smoothed_power(spectrum_of(signals))
    spectra /= np.linalg.norm(spectra, axis=0)
    limits = np.where(np.outer(is_decay, is_decay), _OVERLAP_OF_FREE_DECAYS, _OVERLAP)
    labels = connected_components(spectra.T @ spectra > limits)[1]
    return [np.flatnonzero(labels == label) for label in np.flatnonzero(np.bincount(labels) > 1)]
