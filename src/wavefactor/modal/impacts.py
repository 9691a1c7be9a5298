"""When a record was struck, and the windows in which it then rings freely."""

import numpy as np

from wavefactor.core.linalg import power

_WIDTHS = (1, 4, 16, 64)
_ORDER, _MOST_ROWS = 8, 8192
# Prediction stops at this share of the power, so as not to raise bands that hold noise alone.
_FLOOR = 1e-3
# In energy. A knock this far below the strongest is within the model's tolerance.
_SLIGHT = 1e-2
_SHORTEST = 48
_MOST_IMPACTS = 8
_QUIET = 0.15
# Steady noise passes this many standard deviations less than once in a million times.
_DEVIATIONS, _WIDEST_SPREAD = 5, 0.5
# Ambient forcing swells by less than this ratio.
_LEAST_JUMP = 3.5


def free_decays(signals: np.ndarray, observed: np.ndarray) -> tuple[np.ndarray, int] | None:
    """The starts and the common length of windows without an impact, in signals by times.

    A record that shows no impact is one window. None if it is struck so often that the forcing
    is as good as random, and some impacts would go unnoticed.
    """
    n_times = signals.shape[1]
    if n_times < 2 * _SHORTEST:
        return np.zeros(1, int), n_times
    signals = signals - np.median(signals.real, axis=1, keepdims=True)
    starts = _onsets(_prediction_errors(signals))
    if len(starts) > _MOST_IMPACTS:
        return None
    loudness = power(signals).sum(axis=0)
    starts[0] = _first_rise(loudness[: np.append(starts, n_times)[1]])
    dropouts = _dropouts(observed)
    starts = np.union1d(starts, dropouts[dropouts < n_times])
    lengths = np.diff(starts, append=n_times)
    # An impact's rise must stay out of the window before it.
    lengths[:-1] -= np.minimum(lengths[:-1] // 16, 4 + lengths[:-1] // 100)
    passed = np.append(0, np.cumsum(loudness))
    energies = (passed[starts + lengths] - passed[starts]) * ~np.isin(starts, dropouts[:, 0])
    worth = np.sqrt(energies) @ (lengths[:, None] >= lengths) * lengths
    length = int(lengths[np.argmax(worth)])
    is_used = lengths >= length
    return starts[is_used & (energies >= _SLIGHT * energies[is_used].max())], length


def _dropouts(observed: np.ndarray) -> np.ndarray:
    """The starts and ends of the gaps that are too long to have been filled in well."""
    gaps = np.flatnonzero(np.diff(observed, prepend=True, append=True)).reshape(-1, 2)
    return gaps[np.diff(gaps)[:, 0] > max(len(observed) // 50, 4)]


def _first_rise(loudness: np.ndarray) -> int:
    """Where ringing starts after a quiet lead, though its impact is too faint to be seen."""
    rise = int(np.argmax(loudness >= 0.25 * loudness.max()))
    is_quiet = rise > 2 and loudness[:rise].mean() < _QUIET * loudness[rise : 2 * rise + 16].mean()
    return rise if is_quiet else 0


def _prediction_errors(signals: np.ndarray) -> np.ndarray:
    """The power that a vector autoregression misses at each time. Ringing is predictable."""
    order = min(max(_ORDER, 32 // len(signals)), signals.shape[1] // (8 * len(signals)) + 1)
    padded = np.pad(signals, ((0, 0), (order, 0)))
    pasts = [padded[:, lag : lag - order] for lag in range(order)]
    stride = 1 + signals.shape[1] // _MOST_ROWS
    past = np.vstack([each[:, ::stride] for each in pasts])
    gram = past @ past.conj().T
    gram += (_FLOOR * np.trace(gram) / len(gram) or 1) * np.eye(len(gram))
    taps = np.linalg.solve(gram, past @ signals[:, ::stride].conj().T).conj().T
    predicted = sum(
        tap @ each for tap, each in zip(np.split(taps, order, axis=1), pasts, strict=True)
    )
    return power(signals - predicted).sum(axis=0)


def _onsets(surprise: np.ndarray) -> np.ndarray:
    """The first time, and those at which the error jumps far above its recent mean."""
    times, passed = np.arange(len(surprise)), np.append(0, np.cumsum(surprise))
    (typical, high), jumps = np.quantile(surprise, [0.5, 0.84]), np.zeros(len(surprise))
    # The cube root of a χ² variable is nearly normal (Wilson and Hilferty, PNAS 17, 1931).
    spread = min(np.cbrt(high / typical) - 1, _WIDEST_SPREAD) if typical else _WIDEST_SPREAD
    for width in _WIDTHS:
        since = np.maximum(times - 4 * width - 16, 0)
        before = np.maximum((passed[times] - passed[since]) / np.maximum(times - since, 1), typical)
        after = (passed[np.minimum(times + width, len(times))] - passed[times]) / width
        ratio = _LEAST_JUMP - 1 + (1 + _DEVIATIONS * spread / np.sqrt(width)) ** 3
        jumps = np.maximum(jumps, width * after * (after > ratio * before))
    found = np.flatnonzero(jumps > _SLIGHT * jumps.max())
    onsets = [0]
    for run in (
        np.split(found, 1 + np.flatnonzero(np.diff(found) > _SHORTEST // 2)) if len(found) else []
    ):
        rise = surprise[run[0] : run[-1] + _WIDTHS[-1]]
        onsets.append(run[0] + np.argmax(rise >= 0.3 * rise.max()))
    return np.unique(onsets)
