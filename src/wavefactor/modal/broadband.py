"""The components of a fitted field, whatever the order of its times."""

import numpy as np
from scipy import fft
from scipy.linalg import polar, qr
from scipy.ndimage import uniform_filter1d

from wavefactor.core.linalg import adjoint, power
from wavefactor.estimation.components import Noise
from wavefactor.estimation.refit import refit
from wavefactor.model.footprint import require_room_for_columns

# One noisy sensor can lift a singular value this far above even noise.
_UNEVEN_NOISE = 1.5
# In a shorter record, a component need only exceed λ.
_FEWEST_TIMES_FOR_NOISE = 256
_DISTINCT = 0.5
_FEWEST_SAMPLES = 8
_PADDING = 8


def components(
    D: np.ndarray, X: np.ndarray, lam: float, coverage: np.ndarray, noise: Noise
) -> tuple[np.ndarray, np.ndarray]:
    """Unit shapes and their signals without λ's shrinkage, strongest first.

    Columns that share a signal make one component. Components are parted as the columns are.
    """
    if not D.shape[1]:
        return D, X
    require_room_for_columns(D.shape[1], 8 * len(X), X.dtype)
    D, X = D / np.sqrt(lam), X / np.sqrt(lam)
    basis, coordinates = refit(D, X, coverage)
    signals, values, _ = np.linalg.svd(coordinates, full_matrices=False)
    # λ is 1 here. It is set against the observed values alone, and the refit against all.
    values = values * np.sqrt(coverage[coverage > 0].mean())
    edge = noise.norm(basis.shape[1], len(X)) / lam
    if noise.bandwidth * len(X) >= _FEWEST_TIMES_FOR_NOISE:
        count = int(np.sum(values > max(1, _UNEVEN_NOISE * edge)))
    else:
        count = max(int(np.sum(values > max(1, edge))), 1)
    if not count:
        return D[:, :0], X[:, :0]
    signals = signals[:, :count]
    weights = adjoint(signals) @ (X * np.linalg.norm(D, axis=0))
    leaders = weights[:, qr(weights, mode="r", pivoting=True)[1][:count]]
    if np.linalg.svd(leaders / np.linalg.norm(leaders, axis=0), compute_uv=False)[-1] < _DISTINCT:
        leaders = polar(leaders)[0]
    mixing = np.linalg.solve(leaders, adjoint(signals) @ coordinates)
    shapes = basis @ mixing.T
    scales = np.linalg.norm(shapes, axis=0) * leading_phase(shapes)
    signals = coordinates @ np.linalg.pinv(mixing) * scales
    order = np.argsort(-np.linalg.norm(signals, axis=0), kind="stable")
    return (shapes / scales)[:, order], lam * signals[:, order]


def spectral_peak(signal: np.ndarray, dt: float, frequencies: np.ndarray | None) -> complex:
    """In hertz, as a pole: the highest frequency, and half the width of its half-power band."""
    if len(signal) < _FEWEST_SAMPLES:
        return complex(np.nan, np.nan)
    signal = signal / (np.abs(signal).max() or 1)
    if frequencies is None:
        size = fft.next_fast_len(len(signal) * (_PADDING if len(signal) < 2**14 else 1))
        hertz, heights = fft.fftfreq(size, dt), power(fft.fft(signal, size))
        step, resolution = 1 / (size * dt), 1 / (len(signal) * dt)
    else:
        hertz, heights = frequencies, power(signal)
        step = resolution = np.ptp(frequencies) / len(signal)
    peak = abs(hertz[np.argmax(heights)])
    # The spectrum of a random signal is all spikes.
    heights = uniform_filter1d(heights, 1 + len(heights) // 64, mode="wrap")[hertz >= 0]
    width = step * (np.count_nonzero(heights > heights.max(initial=0) / 2) - len(heights) // 32)
    return complex(-max(width - 1.2 * resolution, 0) / 2, peak)


def leading_phase(columns: np.ndarray) -> np.ndarray:
    """The sign or phase of each column's first large value; the largest alone may be a near tie."""
    sizes = np.abs(columns)
    leading = np.argmax(sizes >= 0.5 * sizes.max(axis=0), axis=0)
    phase = np.exp(1j * np.angle(columns[leading, np.arange(len(leading))]))
    return phase if np.iscomplexobj(columns) else phase.real
