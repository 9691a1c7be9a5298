"""First guesses at the poles. Crowded modes would pass for noise if none of them were fitted."""

import numpy as np
from scipy.signal import find_peaks, peak_widths

from wavefactor.modal.poles import TOLERANCE
from wavefactor.modal.spectra import Spectra

# A plain peak stands tenfold above the median line, or by so many times the scatter of the lines.
_PLAIN, _SCATTERS = np.log(10), 10
_MOST_PEAKS, _MOST_SHAPES = 24, 40
_LINES_PER_POLE = 4


def seeds_of(spectra: Spectra) -> np.ndarray:
    """From the peaks, or from the shapes if there are more of those."""
    return max(plain_peaks(spectra), _from_shapes(spectra), key=len)


def plain_peaks(spectra: Spectra) -> np.ndarray:
    """The most prominent first."""
    levels, floor, rise = _levels(spectra)
    peaks, traits = find_peaks(levels, floor + rise, prominence=min(rise, np.log(2)))
    peaks = peaks[np.argsort(-traits["prominences"])[: min(_MOST_PEAKS, len(levels) // 6)]]
    widths = peak_widths(spectra.height, peaks)[0]
    return 1j * spectra.lines[peaks] - np.maximum(widths - 1, 0.3) / 2


def _levels(spectra: Spectra) -> tuple[np.ndarray, float, float]:
    """The logarithm of each line's power, its median, and how far a plain peak rises above that."""
    levels = np.log(spectra.height + np.finfo(float).tiny)
    # Many channels make the floor so even that a low peak is plain.
    scatter = np.median(np.abs(levels[2:] - levels[:-2]))
    return levels, float(np.median(levels)), min(_PLAIN, _SCATTERS * scatter)


def _from_shapes(spectra: Spectra) -> np.ndarray:
    """A pole for each direction that the loud lines fill, however much their peaks overlap.

    An atom a obeys u·a = z·a + u on the unit circle u, so each z is an eigenvalue of a regression.
    """
    levels, floor, rise = _levels(spectra)
    loud = np.flatnonzero(levels > floor + rise)
    if len(loud) < 2 * _LINES_PER_POLE:
        return np.zeros(0, complex)
    loud = loud[:: 1 + len(loud) // 1024]
    weights = np.exp(-levels[loud, None] / 2)
    scores, sizes, _ = np.linalg.svd(weights * spectra.values[loud], full_matrices=False)
    # Weaker directions are noise of the floor's power, or well within the model's error.
    columns = spectra.values.shape[1]
    shares = np.exp(floor - levels[loud])
    noise = 1.5 * np.sqrt(shares.mean()) * (1 + np.sqrt(len(loud) / columns))
    count = np.count_nonzero(sizes > max(TOLERANCE / 4 * sizes[0], min(noise, sizes[0] / 2)))
    scores = scores[:, : min(count, _MOST_SHAPES, len(loud) // _LINES_PER_POLE)]
    circle = spectra.roots(1j * spectra.lines[loud])[:, None]
    terms = np.hstack([scores, weights * circle * spectra.background(spectra.lines[loud])])
    roots = np.linalg.eigvals(np.linalg.lstsq(terms, circle * scores)[0][: scores.shape[1]])
    poles = np.log(roots + np.finfo(float).tiny) * spectra.period / (2 * np.pi)
    offsets = poles.imag % spectra.period
    return (1j * (spectra.lines[0] + offsets) - np.abs(poles.real) - 0.1)[offsets < spectra.span]
