"""Between sensors on an even grid, the data cannot tell a short wave from its alias."""

from typing import Literal

import numpy as np
from scipy import fft

from wavefactor.analysis.dispersion.curves import find_curves, side_by_side
from wavefactor.analysis.dispersion.levelling import MODEL_ERROR, weighted
from wavefactor.analysis.dispersion.spectra import SENSORS_PER_WAVE, spectra_of
from wavefactor.analysis.dispersion.waves import Line
from wavefactor.core.scan import Scan

#: How to choose between a wave and its alias: by the data, or where they cannot tell, by a rule.
Alias = Literal["by data", "longest", "by delay"]


def lattice_of(positions: np.ndarray) -> float:
    """The usual gap, if nearly all the sensors are a whole number of such gaps apart; else 0."""
    gap = float(np.quantile(np.diff(positions), 0.5, method="lower"))
    return gap if abs(np.exp(2j * np.pi * positions / gap).mean()) > 1 - MODEL_ERROR else 0.0


def alias_rule(positions: np.ndarray, wanted: np.ndarray, thinning: float) -> Alias:
    """`thinning` is the step of the sensors' lattice over that of all the rows; 0 for none."""
    turns = np.exp(2j * np.pi * wanted) * np.exp(-2j * np.pi * positions).mean()
    if not thinning or np.abs(np.angle(turns)).max() <= 2 * MODEL_ERROR:
        return "by data"
    # An array is laid out to resolve its waves, but what is left of it may not.
    return "by delay" if round(thinning) > 1 else "longest"


def aliased_branches(
    Y: np.ndarray, positions: np.ndarray, at: np.ndarray
) -> tuple[np.ndarray, bool]:
    """The part of the field at `at` that lies on branches tracked up past the limit of aliasing.

    So the low frequencies resolve the high ones, as in Spitz (Geophysics 56, 1991). Also gives
    whether waves travel both ways, in which case no one delay can choose among aliases.
    """
    count = Y.shape[1]
    field, is_two_way = np.zeros((len(at), count), complex), False
    if len(Y) >= SENSORS_PER_WAVE and count > 2:
        spectra = spectra_of([Scan(Y, positions=positions)])
        line = Line(spectra.positions)
        points = find_curves(line, weighted(spectra))
        bins, k, places = side_by_side(points, np.rint(points["frequency"] * count).astype(int))
        sizes = points["wavenumber"].abs()
        is_forward = points["wavenumber"] * points["frequency"] > 0
        ways = np.bincount(is_forward, points["amplitude"] ** 2, 2)
        is_two_way = bool(ways.min() > MODEL_ERROR**2 * ways.max())
        spans = sizes.groupby(points["curve"])
        crosses = (spans.transform("min") < np.pi) & (spans.transform("max") > np.pi)
        is_aliased = np.zeros(k.shape, bool)
        is_aliased[places] = crosses & (sizes > np.pi - line.cell)
        # A wave that decays is carried no further than the sensors have seen it.
        x = np.append(positions, at)[:, None] - positions.mean()
        inside = x.clip(x[0], x[len(Y) - 1])
        k = k[:, None] / spectra.spacing
        waves = np.nan_to_num(np.exp(inside * k.imag - 1j * x * k.real))
        # Two waves that are nearly each other's alias share the field equally.
        inverse = np.linalg.pinv(waves[:, : len(Y)], rtol=MODEL_ERROR**2)
        amplitudes = inverse @ fft.fft(Y).T[bins, :, None]
        field[:, bins] = (waves[:, len(Y) :] @ (amplitudes * is_aliased[..., None]))[..., 0].T
    signals = fft.ifft(field)
    return signals if np.iscomplexobj(Y) else 2 * signals.real, is_two_way
