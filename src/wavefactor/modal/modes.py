"""Physical modes from a fit's columns."""

from typing import NamedTuple

import numpy as np

from wavefactor.core.linalg import spectrum_of
from wavefactor.estimation.components import Noise
from wavefactor.estimation.refit import refit
from wavefactor.modal.separation import separate, smoothed_power
from wavefactor.model.footprint import require_room_for_columns

# One noisy sensor can lift a singular value this far above even noise.
_UNEVEN_NOISE = 1.5
# Noise peaks stay under this many times its mean power; a shorter record has no room for one.
_PEAK, _FEWEST_TIMES_FOR_A_PEAK = 8, 256


class Modes(NamedTuple):
    #: Positions by modes, at unit norm.
    shapes: np.ndarray
    #: Times by modes, in the units of Y.
    signals: np.ndarray


def find_modes(
    D: np.ndarray, X: np.ndarray, lam: float, coverage: np.ndarray, noise: Noise
) -> Modes:
    """Columns that share a time signal make one mode; the strongest mode comes first."""
    if not D.shape[1]:
        return Modes(D, X)
    require_room_for_columns(D.shape[1], 8 * len(X), X.dtype)
    D, X = D / np.sqrt(lam), X / np.sqrt(lam)
    basis, coordinates = refit(D, X, coverage)
    signals, values, _ = np.linalg.svd(coordinates, full_matrices=False)
    observed = coverage[coverage > 0].mean()
    edge = noise.norm(basis.shape[1], len(X)) / lam
    # λ is 1 here. It is set against the observed values alone, and the refit against all.
    is_signal = (values > 1 / np.sqrt(observed)) & ((values > edge) | _has_peak(signals, noise))
    count = max(1, np.cumprod(is_signal).sum())
    mixing = separate(coordinates, signals[:, :count], X * np.linalg.norm(D, axis=0))
    shapes = basis @ mixing.T
    scales = np.linalg.norm(shapes, axis=0) * leading_phase(shapes)
    signals = coordinates @ np.linalg.pinv(mixing) * scales
    strengths = np.linalg.norm(signals, axis=0)
    is_mode = (strengths * np.sqrt(observed) > _UNEVEN_NOISE * edge) | _has_peak(signals, noise)
    is_mode |= noise.bandwidth * len(X) < _FEWEST_TIMES_FOR_A_PEAK
    order = np.flatnonzero(is_mode)[np.argsort(-strengths[is_mode], kind="stable")]
    return Modes((shapes / scales)[:, order], lam * signals[:, order])


def _has_peak(signals: np.ndarray, noise: Noise) -> np.ndarray:
    heights = smoothed_power(spectrum_of(signals))
    return noise.bandwidth * heights.max(axis=0) > _PEAK * heights.mean(axis=0)


def leading_phase(columns: np.ndarray) -> np.ndarray:
    """The sign or phase of each column's first large value; the largest alone may be a near tie."""
    sizes = np.abs(columns)
    leading = np.argmax(sizes >= 0.5 * sizes.max(axis=0), axis=0)
    phase = np.exp(1j * np.angle(columns[leading, np.arange(len(leading))]))
    return phase if np.iscomplexobj(columns) else phase.real
