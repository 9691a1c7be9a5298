"""The field between sensors, from several tilings, each trusted where it predicts best."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from wavefactor.analysis.completion.coherence import holds_waves
from wavefactor.analysis.completion.moveout import group_delays
from wavefactor.analysis.completion.reweighting import Variances, reweigh
from wavefactor.analysis.completion.tiles import (
    Tiling,
    cycles_of,
    packet_width,
    pool,
    to_signals,
    to_spectra,
)
from wavefactor.core.linalg import power

# The share of a stretch over which a wave packet keeps its phase.
_REACH = 0.4
# The steady tiling learns its waves from the fewest samples, so its misses flatter it most.
_STEADY_HANDICAP = 1.4
# Misses are pooled over so many sensors, as a standard deviation.
_NEIGHBOURS = 3.0
_SHARPNESS = 4
_MOST_GAIN = 1.15
_FAINTEST_SENSOR = 1e-3
_BLOCK = 64


#: How to choose between a wave and its alias: by the data, or where they cannot tell, by a rule.
Alias = Literal["by data", "longest", "by delay"]


class _Guess(NamedTuple):
    spectra: np.ndarray
    #: At each sensor, the error of the guess that the others make of it.
    misses: np.ndarray


def predict(
    Y: np.ndarray, steps: np.ndarray, wanted: np.ndarray, alias: Alias, most_tilings: int
) -> np.ndarray:
    """The field at `wanted`."""
    # Offsets are no waves, and large ones would make every band look faint.
    offsets = Y.mean(axis=1)
    spectra, cycles = to_spectra(Y - offsets[:, None]), cycles_of(Y)
    background = np.interp(wanted, steps, offsets)[:, None]
    live = holds_waves(spectra, steps)
    if not live.any():
        return np.broadcast_to(background, (len(wanted), Y.shape[1]))
    heard = spectra * live
    low, middle, high = group_delays(heard, cycles, steps)
    if alias == "longest" or (alias == "by delay" and low * high <= 0):
        low = middle = high = 0.0
    width = packet_width(heard, cycles)
    shapes = [(width, middle), (2 * width, low), (2 * width, high)]
    shapes += [(width / 4, 0.0), (2 * width, middle), (width, low), (width, high)]
    shapes = list(dict.fromkeys(shapes))[:most_tilings]
    if np.iscomplexobj(Y):
        # Its columns may be frequencies already.
        shapes.append((len(cycles) / 2, 0.0))
    steady = Tiling.steady(cycles, live, middle if alias == "by delay" else 0.0)
    first = _steady_guess(steady, spectra, steps, wanted)
    others = [
        _packet_guess(Tiling.brief(cycles, live, *shape), spectra, steps, wanted)
        for shape in shapes
    ]
    # Which tiling is best changes from one arrival to the next, so the blend's slots are short.
    blend = _blend([first, *others], Tiling.brief(cycles, live, 3 * width, middle), steps, wanted)
    return to_signals(blend, Y) + background


def _steady_guess(
    tiling: Tiling, spectra: np.ndarray, steps: np.ndarray, wanted: np.ndarray
) -> _Guess:
    tiles = tiling.split(spectra, steps)
    field, misses = _guess(tiling, tiles, reweigh(tiles, steps, np.inf), wanted)
    return _Guess(field, _STEADY_HANDICAP * misses)


def _packet_guess(
    tiling: Tiling, spectra: np.ndarray, steps: np.ndarray, wanted: np.ndarray
) -> _Guess:
    # Waves that fade along the line are evened out first.
    sizes = np.linalg.norm(spectra, axis=1)
    heard = sizes > _FAINTEST_SENSOR * np.median(sizes)
    trend = Polynomial.fit(steps[heard], np.log(sizes[heard]), min(2, heard.sum() // 4))
    gains, new_gains = (
        np.exp(trend(places.clip(steps[0] - 2, steps[-1] + 2)))[:, None]
        for places in (steps, wanted)
    )
    tiles = tiling.split(spectra / gains, steps)
    field, misses = _guess(tiling, tiles, reweigh(tiles, steps, _REACH * np.ptp(steps)), wanted)
    return _Guess(new_gains * field, gains * misses)


def _guess(tiling: Tiling, tiles: np.ndarray, variances: Variances, wanted: np.ndarray) -> _Guess:
    precision = variances.precision()
    weights = precision @ tiles
    misses = weights / np.einsum("...ii->...i", precision)[..., None]
    weights *= _unshrinking(tiles, misses)
    blocks = np.array_split(wanted, 1 + len(wanted) // _BLOCK)
    field = np.concatenate([variances.covariance(block) @ weights for block in blocks], axis=2)
    return _Guess(tiling.join(field, wanted), tiling.join(misses, variances.steps))


def _unshrinking(tiles: np.ndarray, misses: np.ndarray) -> np.ndarray:
    """The gain that best fits the sensors' guesses of each other, as far as those are right."""
    guesses = tiles - misses
    agreement, guessed, missed, energy = (
        pool(products.sum(axis=(2, 3))) + np.finfo(float).tiny
        for products in ((guesses.conj() * tiles).real, *map(power, (guesses, misses, tiles)))
    )
    gain = agreement.clip(0, 2 * guessed) / guessed
    explained = 1 - np.minimum(missed, energy) / energy
    return np.minimum(1 + (gain - 1) * explained, _MOST_GAIN)[..., None, None]


def _blend(
    guesses: list[_Guess], tiling: Tiling, steps: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    distances = np.abs(np.subtract.outer(steps, wanted)) * len(steps) / np.ptp(steps)
    nearness = np.exp(-0.5 * ((distances - distances.min(axis=0)) / _NEIGHBOURS) ** 2)
    errors = np.array([power(tiling.split(g.misses, steps)).sum(axis=3) for g in guesses])
    errors = np.array([pool(error) for error in errors @ nearness]) + np.finfo(float).tiny
    trusts = (errors.min(axis=0) / errors) ** _SHARPNESS
    trusts /= trusts.sum(axis=0)
    fields = np.array([tiling.split(guess.spectra, wanted) for guess in guesses])
    return tiling.join((trusts[..., None] * fields).sum(axis=0), wanted)
