"""From a record to fitted poles: as free decays if those explain its peaks, else as random."""

from dataclasses import dataclass, replace

import numpy as np

from wavefactor.core.linalg import power, spectrum_of
from wavefactor.modal import channels
from wavefactor.modal.ambient import random_modes
from wavefactor.modal.candidate import Candidate
from wavefactor.modal.coherence import is_random
from wavefactor.modal.correlation import half_spectra
from wavefactor.modal.impacts import free_decays
from wavefactor.modal.poles import (
    Poles,
    held_at,
    refined_from,
    search,
    start_from,
    tightened,
)
from wavefactor.modal.responses import made_causal, on_even_lines
from wavefactor.modal.seeds import seeds_of
from wavefactor.modal.spectra import Band, Spectra, balanced_directions, lines_of, within

_FEWEST_LINES = 6
_MOST_COMPONENTS = 32
_FIRST_ROUNDS = 2
_SHARED_WEIGHT = 20
_PREDICTED_COMPONENTS = 8
_COHERENT, _COHERENT_WINDOWS = 0.75, 0.88
_ROUNDING, _EMPTY = 1e-14, 1e-10
# In lines. A steady tone's decay scatters about zero by far less.
_GROWTH = 0.1


@dataclass(frozen=True, eq=False)
class Identification:
    source: str
    poles: Poles
    #: What each channel was divided by, and whether that is for a fault.
    scales: np.ndarray
    is_bad: np.ndarray
    #: Free decays before compression: lines by the channels of each window in turn.
    decays: np.ndarray | None = None
    #: Under random forcing the modes come first, and `poles` is fitted at theirs.
    candidates: list[Candidate] | None = None
    is_conjugated: bool = False


def identify_responses(values: np.ndarray, hertz: np.ndarray, band: Band) -> Identification | None:
    """For channels by frequencies. None if there are too few lines to hold a pole."""
    spectra = on_even_lines(values, hertz, band)
    if spectra is None or len(spectra.lines) < _FEWEST_LINES:
        return None
    scales = _first_scales(spectra.values)
    causal, is_conjugated = made_causal(replace(spectra, values=spectra.values / scales))
    found = _as_free_decays(replace(spectra, values=causal), scales)
    return replace(found, source="frequency responses", is_conjugated=is_conjugated)


def identify_record(
    values: np.ndarray, observed: np.ndarray, dt: float, band: Band
) -> Identification | None:
    """For channels by times, without gaps. None if the record is too short or constant."""
    transforms = spectrum_of(values.T)
    whole = _in_band(transforms, values, dt, band)
    if len(whole.lines) < _FEWEST_LINES or np.abs(whole.values).max() <= _ROUNDING * len(values.T):
        return None
    scales = _first_scales(whole.values)
    whole = replace(whole, values=whole.values / scales)
    components, strengths = _components(values, whole, scales)
    windows = free_decays(components[:_PREDICTED_COMPONENTS], observed)
    decays = windows and _in_windows(values, *windows, whole, scales, dt, band)
    found = None
    # Short windows make any spectrum look smoother.
    least = _COHERENT if windows and len(windows[0]) == 1 else _COHERENT_WINDOWS
    if decays and not is_random(decays, least):
        found = _as_free_decays(decays, scales)
        if len(found.poles.fit) and not _grows(found.poles):
            return found
    if (spectra := half_spectra(components / strengths[:, None], dt, band)) is None:
        return found or _as_free_decays(decays or whole, scales)
    is_bad = channels.bad_channels(scales, np.linalg.norm(whole.values, axis=0) * scales)
    step, n_times = whole.spacing, values.shape[1]
    lines = (band[0] / step, band[1] / step)
    modes, poles = random_modes(
        transforms / scales, n_times, np.iscomplexobj(values), is_bad, lines
    )
    if found and not modes:
        return found
    modes = [replace(each, pole=each.pole * step, error=each.error * step) for each in modes]
    held = held_at(spectra, poles * step / spectra.spacing)
    return Identification("half spectra", held, scales, is_bad, candidates=modes)


def _in_windows(
    values: np.ndarray,
    starts: np.ndarray,
    length: int,
    whole: Spectra,
    scales: np.ndarray,
    dt: float,
    band: Band,
) -> Spectra:
    if length == values.shape[1]:
        return whole
    windows = np.vstack([values[:, first : first + length] / scales[:, None] for first in starts])
    channels.remove_ramps(windows, band[0] * dt)
    decays = _in_band(spectrum_of(windows.T), windows, dt, band)
    return decays if len(decays.lines) >= _FEWEST_LINES and decays.values.any() else whole


def _grows(found: Poles) -> bool:
    """Only forcing makes motion grow. It takes a comb of growing poles to fit an unseen impact."""
    poles = found.fit.parameters
    return bool(np.count_nonzero(poles.real > _GROWTH) > 2 + len(poles) // 4)


def _in_band(transforms: np.ndarray, values: np.ndarray, dt: float, band: Band) -> Spectra:
    n_times = values.shape[1]
    lines = lines_of(n_times, np.iscomplexobj(values))
    lines = lines[within(lines, (band[0] * n_times * dt, band[1] * n_times * dt))]
    if np.iscomplexobj(values):
        # An analytic signal is empty on one side, where no sum of poles could follow it.
        heights = power(transforms[lines]).sum(axis=1)
        sides = np.bincount(lines > 0, heights, 2)
        lines = lines[sides[1 * (lines > 0)] >= _EMPTY * sides.max()]
    return Spectra(lines.astype(float), transforms[lines], 1 / (n_times * dt))


def _first_scales(values: np.ndarray) -> np.ndarray:
    """Before any fit, the median line of a channel stands for its noise."""
    sample = np.abs(values[:: 1 + len(values) // 512])
    return channels.scales_from(np.maximum(np.median(sample, axis=0), 1e-6 * sample.max(axis=0)))


def _components(
    values: np.ndarray, whole: Spectra, scales: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The leading components in time, and their sizes. All bands count alike in finding them."""
    is_complex = np.iscomplexobj(values)
    basis = balanced_directions(whole.values, _MOST_COMPONENTS, is_complex)
    # Too slow a motion to be listed must not set the components' sizes.
    reach = np.abs(whole.lines)
    scores = whole.values[reach > min(16, reach.max() / 8)] @ basis
    if not is_complex:
        scores = np.vstack([scores.real, scores.imag])
    strengths, turn = np.linalg.eigh(scores.conj().T @ scores)
    basis, strengths = basis @ turn[:, ::-1], np.sqrt(np.abs(strengths[::-1]))
    kept = strengths >= 1e-4 * strengths[0]
    return (basis[:, kept] / scales[:, None]).T @ values, strengths[kept]


def _as_free_decays(spectra: Spectra, scales: np.ndarray) -> Identification:
    """Fit the strong poles, weigh each channel by its misfit to them, and search on."""
    first = search(refined_from(spectra, seeds_of(spectra)), _FIRST_ROUNDS)
    rescaled = channels.scales_from(scales * _misfits(first, spectra.values, len(scales)))
    rescaled *= np.median(scales) / np.median(rescaled)
    factors = np.tile(scales / rescaled, spectra.values.shape[1] // len(scales))
    spectra = replace(spectra, values=spectra.values * factors)
    poles = tightened(search(start_from(spectra, first.fit.parameters)))
    sizes = (
        np.sqrt(power(spectra.values).sum(axis=0).reshape(-1, len(scales)).sum(axis=0)) * rescaled
    )
    return Identification(
        "free decays", poles, rescaled, channels.bad_channels(rescaled, sizes), spectra.values
    )


def _misfits(found: Poles, values: np.ndarray, n_channels: int) -> np.ndarray:
    """Each channel's weighted residual from the poles that several channels take part in."""
    fit = found.lifted(values)
    shapes = np.linalg.norm(
        fit.amplitudes[0].reshape(len(fit), values.shape[1] // n_channels, n_channels), axis=1
    )
    if (is_local := channels.is_local(shapes.T)).any():
        fit = fit.at(fit.parameters[~is_local])
    left = np.sqrt(found.allowance.weights[:, None]) * (values - found.family.model(fit))
    # An error that neighbouring lines share, such as a rattle's, does not average out.
    shared = np.abs(np.einsum("kc,kc->c", left[1:], left[:-1].conj()))
    energies = (
        (power(left).sum(axis=0) + _SHARED_WEIGHT * shared).reshape(-1, n_channels).sum(axis=0)
    )
    return np.sqrt(np.maximum(energies, 1e-12 * energies.max()))
