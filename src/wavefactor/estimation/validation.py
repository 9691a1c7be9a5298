"""Cross-validation (Stone, J. R. Stat. Soc. B 36, 1974): hide sensors, and predict them."""

from collections.abc import Callable, Iterable

import numpy as np

from wavefactor.core.linalg import power


def folds(eligible: np.ndarray, share: float, count: int = 1) -> list[np.ndarray]:
    """Up to `count` disjoint masks, each a seeded draw of this share of the eligible sensors."""
    size = max(1, round(share * eligible.sum()))
    order = np.random.default_rng(0).permutation(np.flatnonzero(eligible))[: count * size]
    index = np.arange(eligible.size).reshape(eligible.shape)
    return [np.isin(index, order[start : start + size]) for start in range(0, len(order), size)]


def hide(Y: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """Y with NaN in a mask of its sensors, or of its values."""
    return np.where(hidden if hidden.ndim == Y.ndim else hidden[..., None], np.nan, Y)


def held_out_error(
    Y: np.ndarray, fill: Callable[[np.ndarray], np.ndarray], masks: Iterable[np.ndarray]
) -> float:
    """The relative error of `fill` on what each mask hides in turn; NaN if that has no energy."""
    misfit = energy = 0.0
    for hidden in masks:
        misfit += np.nansum(power(fill(hide(Y, hidden))[hidden] - Y[hidden]))
        energy += np.nansum(power(Y[hidden]))
    return float(np.sqrt(misfit / energy)) if energy else np.nan
