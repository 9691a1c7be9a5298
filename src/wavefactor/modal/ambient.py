"""The modes of a randomly forced record, from its subspaces in bands of falling frequency.

Each band is resampled to its own rate, so that slow modes are seen over as many cycles as fast.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from wavefactor.core.linalg import power
from wavefactor.modal import channels
from wavefactor.modal.candidate import FEWEST_CYCLES, MOST_DAMPING, Candidate
from wavefactor.modal.drift import DRIFT
from wavefactor.modal.peaks import makes_peak
from wavefactor.modal.spectra import Band, balanced_directions, lines_of
from wavefactor.modal.subspace import Subspace, most_signals, standard_errors

_MOST_SIGNALS = 24
_BAND_RATIO = 3
_FEWEST_SAMPLES = 1024
# Resampling folds a band at its top, which distorts the poles next to it.
_USABLE = 0.8
_SAME_SHAPE = 0.9
_TONE_LINES = 32
# Many instruments bias an estimate (Nagar, Econometrica 27, 1959): a weak mode's decay comes out
# high by this many standard errors, over the root of its clearance. Measured on simulations.
_DECAY_BIAS = 2


def random_modes(
    transforms: np.ndarray, n_times: int, is_complex: bool, is_bad: np.ndarray, band: Band
) -> tuple[list[Candidate], np.ndarray]:
    """From all the lines of the record's FFT, by channels. Frequencies are counted in lines.

    Gives the candidates, and all the poles that their `members` point to.
    """
    found: list[Candidate] = []
    poles: list[complex] = []
    top = min(band[1], n_times / 2)
    size = min(n_times, fft.next_fast_len(max(int(2 * top / _USABLE), _FEWEST_SAMPLES)))
    while top > band[0]:
        lines = lines_of(size, is_complex)
        values = transforms[lines] * (lines != 0)[:, None]
        subspace = Subspace.of(_signals(values, lines, size))
        own = np.log(subspace.roots + 1e-300) * size / (2 * np.pi)
        size = fft.next_fast_len(size // _BAND_RATIO)
        low = band[0] if size < _FEWEST_SAMPLES else max(_divide(own, size), band[0])
        reach = np.abs(own.imag) if is_complex else own.imag
        is_own = (reach > max(low, FEWEST_CYCLES)) & (reach <= top) & (reach < 0.99 * lines[-1])
        is_sharp = -own.real < MOST_DAMPING * np.abs(own)
        for each in _candidates(subspace, np.flatnonzero(is_own & is_sharp), values, lines, is_bad):
            found.append(replace(each, members=np.array([len(poles)])))
            poles.append(each.pole)
        is_outside = ((reach > band[1]) | (reach <= band[0])) & (reach > FEWEST_CYCLES)
        poles += own[is_own & ~is_sharp | is_outside & (reach > 0.8 * low)].tolist()
        top = low
    return _merged(found), np.array(poles, complex)


def _signals(values: np.ndarray, lines: np.ndarray, size: int) -> np.ndarray:
    """The band's leading components, each at unit power."""
    is_complex = lines[0] < 0
    basis = balanced_directions(values, min(_MOST_SIGNALS, most_signals(size)), is_complex)
    dense = np.zeros((basis.shape[1], size if is_complex else size // 2 + 1), complex)
    dense[:, lines] = (values @ basis).T
    signals = (fft.ifft if is_complex else fft.irfft)(dense, size)
    sizes = np.linalg.norm(signals, axis=1)
    kept = sizes >= 1e-6 * sizes.max()
    return signals[kept] / (sizes[kept, None] + np.finfo(float).tiny)


def _divide(poles: np.ndarray, size: int) -> float:
    """Where the next band takes over: away from every pole, so that none is in both or neither."""
    trials = _USABLE * size / 2 * np.linspace(1, 0.8, 41)
    distances = np.abs(trials[:, None] - np.abs(poles.imag)) / np.sqrt(1 + np.abs(poles.real))
    return float(trials[np.argmax(distances.min(axis=1, initial=np.inf))])


def _candidates(
    subspace: Subspace,
    chosen: np.ndarray,
    values: np.ndarray,
    lines: np.ndarray,
    is_bad: np.ndarray,
) -> Iterator[Candidate]:
    if not len(chosen):
        return
    roots, (predicted, shown) = subspace.roots[chosen], subspace.motions(chosen)
    per_radian = predicted.shape[1] / (2 * np.pi)
    errors = standard_errors(roots, predicted, shown) / np.abs(roots) * per_radian
    references = fft.fft(predicted)[:, lines]
    shapes = references.conj() @ values
    noise = np.median(np.abs(values[:: 1 + len(lines) // 512])) / np.sqrt(np.log(2))
    for index, pole in enumerate(np.log(roots) * per_radian):
        shape, decay = shapes[index], -pole.real
        is_tone = decay <= 0 or (decay < 3 * errors[index] + 0.1 and _is_steady(shown[index], pole))
        clearance = subspace.clearances[chosen[index]]
        yield Candidate(
            pole,
            errors[index] * (np.sqrt(1 + _DECAY_BIAS**2 / clearance) + 1j),
            shape,
            noise * np.linalg.norm(references[index]),
            is_tone,
            clearance,
            chosen[:0],
            channels.doubt_of(shape, is_bad, makes_peak(values, lines, pole, shape)),
        )


def _is_steady(motion: np.ndarray, pole: complex) -> bool:
    """Whether one steady sinusoid leaves no peak at the pole."""
    times = np.arange(len(motion) // _TONE_LINES * _TONE_LINES)
    shifted = motion[times] * np.exp(-2j * np.pi * pole.imag / len(motion) * times)
    slow = shifted.reshape(_TONE_LINES, -1).mean(axis=1)
    waves = np.exp(2j * np.pi * np.outer(np.linspace(-1, 1, 81), np.arange(len(slow))) / len(slow))
    matches = waves.conj() @ slow / len(slow)
    best = np.argmax(np.abs(matches))
    left = power(fft.fft(slow - matches[best] * waves[best], norm="forward"))
    near, height = left[np.arange(-3, 4)], power(matches[best])
    return bool(near.sum() < 0.03 * height or near.mean() < 4 * np.median(left) < 0.1 * height)


def _merged(found: list[Candidate]) -> list[Candidate]:
    """Poles of one shape within one peak are a mode whose frequency drifts."""
    kept: list[Candidate] = []
    for each in sorted(found, key=lambda each: (bool(each.doubt), -each.clearance)):
        for index, other in enumerate(kept):
            reach = DRIFT * abs(each.pole) + min(abs(each.pole.real), abs(other.pole.real))
            overlap = power(np.vdot(each.shape, other.shape))
            if (
                abs(each.pole.imag - other.pole.imag) < reach
                and overlap > _SAME_SHAPE * power(each.shape).sum() * power(other.shape).sum()
            ):
                kept[index] = replace(other, members=np.append(other.members, each.members))
                break
        else:
            kept.append(each)
    return kept
