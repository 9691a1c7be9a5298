"""From a record to fitted poles: as free decays if those explain its peaks, else as random."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from wavefactor.core.linalg import power
from wavefactor.modal import channels
from wavefactor.modal.coherence import coherence_at_peaks
from wavefactor.modal.correlation import Correlations
from wavefactor.modal.impacts import free_decays
from wavefactor.modal.poles import Poles, search, start_from, tightened
from wavefactor.modal.responses import made_causal, on_even_lines
from wavefactor.modal.spectra import Band, Spectra, leading_directions, within

_FEWEST_LINES = 6
_MOST_COMPONENTS = 32
_FIRST_ROUNDS = 2
_PREDICTED_COMPONENTS = 8
_COHERENT, _COHERENT_WINDOWS = 0.75, 0.88
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Identification:
    source: str
    poles: Poles
    #: What each channel was divided by, and whether that is for a fault.
    scales: np.ndarray
    is_bad: np.ndarray
    #: Free decays before compression: lines by the channels of each window in turn.
    decays: np.ndarray | None = None
    correlations: Correlations | None = None
    #: Under random forcing, the standard deviation of the scaled channels' noise.
    noise: float = 0.0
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
    whole = spectra_of(values, dt, band)
    if len(whole.lines) < _FEWEST_LINES or not np.abs(whole.values).max(
        initial=0
    ) > _ROUNDING * len(values.T):
        return None
    scales = _first_scales(whole.values)
    whole = replace(whole, values=whole.values / scales)
    components, strengths = _components(values, whole, scales)
    starts, length = free_decays(components[:_PREDICTED_COMPONENTS], observed)
    decays = whole
    if length < values.shape[1]:
        windows = np.vstack(
            [values[:, start : start + length] / scales[:, None] for start in starts]
        )
        decays = spectra_of(windows, dt, band)
    if len(decays.lines) < _FEWEST_LINES or not decays.values.any():
        decays = whole
    # Short windows make any spectrum look smoother.
    is_random = coherence_at_peaks(decays) < (_COHERENT if len(starts) == 1 else _COHERENT_WINDOWS)
    found = None if is_random else _as_free_decays(decays, scales)
    if found and len(found.poles.fit):
        return found
    correlations = Correlations.of(components / strengths[:, None], dt, band)
    if correlations is None:
        return found or _as_free_decays(decays, scales)
    poles = search(start_from(correlations.spectra))
    if found and not len(poles.fit):
        return found
    sizes = np.linalg.norm(whole.values, axis=0) * scales
    noise = np.median(np.abs(whole.values[:: 1 + len(whole.lines) // 512])) / np.sqrt(
        np.log(2) * values.shape[1]
    )
    return Identification(
        "half spectra",
        poles,
        scales,
        channels.bad_channels(scales, sizes),
        None,
        correlations,
        noise,
    )


def spectra_of(values: np.ndarray, dt: float, band: Band) -> Spectra:
    """The transforms of channels by times. Only a complex record has negative frequencies."""
    n_times = values.shape[1]
    is_complex = np.iscomplexobj(values)
    lines = np.arange(-((n_times - 1) // 2) * is_complex, (n_times + 1) // 2)
    lines = lines[within(lines, np.multiply(band, n_times * dt))]
    transforms = (fft.fft if is_complex else fft.rfft)(values.T, axis=0)
    return Spectra(lines.astype(float), transforms[lines], 1 / (n_times * dt))


def _first_scales(values: np.ndarray) -> np.ndarray:
    """Before any fit, the median line of a channel stands for its noise."""
    sample = np.abs(values[:: 1 + len(values) // 512])
    return channels.scales_from(np.maximum(np.median(sample, axis=0), 1e-6 * sample.max(axis=0)))


def _components(
    values: np.ndarray, whole: Spectra, scales: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The leading components in time, and their sizes. All bands count alike in finding them."""
    height = uniform_filter1d(whole.height, 9)
    weights = 1 / np.sqrt(np.maximum(height, 1e-12 * height.max()))
    lines = whole.values
    if not np.iscomplexobj(values):
        lines, weights = np.vstack([lines.real, lines.imag]), np.tile(weights, 2)
    basis = leading_directions(lines, weights, _MOST_COMPONENTS)
    # Too slow a motion to be listed must not set the components' sizes.
    scores = (lines @ basis)[
        np.resize(np.abs(whole.lines), len(lines)) > min(16, np.abs(whole.lines).max() / 8)
    ]
    strengths, turn = np.linalg.eigh(scores.conj().T @ scores)
    basis, strengths = basis @ turn[:, ::-1], np.sqrt(np.abs(strengths[::-1]))
    kept = strengths >= 1e-4 * strengths[0]
    return (basis[:, kept] / scales[:, None]).T @ values, strengths[kept]


def _as_free_decays(spectra: Spectra, scales: np.ndarray) -> Identification:
    """Fit the strong poles, weigh each channel by its misfit to them, and search on."""
    first = search(start_from(spectra), _FIRST_ROUNDS)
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
    energies = power(fit.residual[0]).sum(axis=0).reshape(-1, n_channels).sum(axis=0)
    return np.sqrt(np.maximum(energies, 1e-12 * energies.max()))
