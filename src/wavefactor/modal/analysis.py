"""From a snapshot of the record and its fit to the modes."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import fft

from wavefactor.core.linalg import power, working_dtype
from wavefactor.core.memory import require_memory
from wavefactor.estimation.components import Noise
from wavefactor.modal import channels
from wavefactor.modal.bound import SLOWEST_DECAY, resonance_bound
from wavefactor.modal.broadband import components, spectral_peak
from wavefactor.modal.candidate import MOST_DAMPING, Candidate
from wavefactor.modal.gaps import fill_gaps
from wavefactor.modal.identification import Identification, identify_record, identify_responses
from wavefactor.modal.listing import candidates_of
from wavefactor.modal.modes import Modes, Rows, aligned, nearest_real, norms
from wavefactor.modal.notes import notes_on
from wavefactor.modal.poles import Poles
from wavefactor.modal.signals import split
from wavefactor.modal.smoothing import Smoother
from wavefactor.modal.snapshot import Snapshot
from wavefactor.modal.spectra import Band
from wavefactor.modal.wave_fits import Waves
from wavefactor.modal.wavenumber import waves_of
from wavefactor.model.layout import Layout

_BYTES_PER_VALUE = 40


@dataclass(frozen=True, eq=False)
class Analysis:
    snapshot: Snapshot
    layout: Layout
    coverage: np.ndarray
    smoother: Smoother
    #: The fit, as positions by columns and times by columns.
    D: np.ndarray
    X: np.ndarray
    lam: float
    noise: Noise
    #: The limits that the caller set, by λ and by `max_modes`.
    least_strength: float = 0.0
    most_rows: float = np.inf

    def modes(self) -> Modes:
        snapshot = self.snapshot
        require_memory(
            _BYTES_PER_VALUE * snapshot.values.size, "finding the modes", "take a part of the scan"
        )
        values = snapshot.values.astype(working_dtype(snapshot.values))
        found, spikes = _identify(snapshot, values)
        candidates = candidates_of(found, snapshot.band) if found else []
        listed = [each for each in candidates if not each.doubt]
        rows = self._rows(listed, found, values) if found and listed else self._broadband()
        if listed and self._is_mostly_broadband(rows):
            rows = rows.join(self._broadband())
        strengths = rows.strengths
        order = np.argsort(-strengths, kind="stable")
        kept = order[strengths[order] > self.least_strength][: int(min(self.most_rows, len(order)))]
        left_out = [each for index, each in enumerate(listed) if index not in kept]
        rows = rows.select(kept)
        notes = notes_on(snapshot, found, spikes, candidates, left_out)
        if found is None:
            return Modes(
                rows, notes, "none", snapshot.band, np.nan, np.zeros((4, 0)), partial(float, np.inf)
            )
        spectra = found.poles.spectra
        hertz = np.abs(spectra.lines) * spectra.spacing
        band = max(snapshot.band[0], hertz.min()), min(snapshot.band[1], hertz.max())
        prove = partial(_bound, found.poles, [each.members for each in left_out], band)
        return Modes(
            rows,
            notes,
            found.source,
            band,
            SLOWEST_DECAY * spectra.spacing,
            found.poles.indicator(),
            prove,
        )

    def _rows(self, listed: list[Candidate], found: Identification, values: np.ndarray) -> Rows:
        snapshot = self.snapshot
        raw = np.column_stack([each.shape for each in listed]) * found.scales[:, None]
        observed = self.coverage[snapshot.sensors].mean()
        noises = (
            np.array([each.shape_noise for each in listed]) / np.linalg.norm(raw, axis=0) / observed
        )
        raw, deviations = aligned(raw), np.outer(found.scales, noises)
        poles = np.array([complex(each.pole.real, abs(each.pole.imag)) for each in listed])
        is_real = snapshot.frequencies is None and not np.iscomplexobj(values)
        noises = noises * np.median(found.scales) / (2**0.5 if is_real else 1)
        measured = np.full((len(self.coverage), len(listed)), np.nan, complex)
        measured[snapshot.sensors] = raw if snapshot.basis is None else snapshot.basis @ raw
        spreads, trusted = np.zeros(measured.shape), self.coverage.copy()
        if snapshot.basis is None:
            spreads[snapshot.sensors] = deviations
            trusted[snapshot.sensors[found.is_bad]] = 0
        # The waves are fitted to the measured values, which smoothing would only bias.
        known = aligned(np.nan_to_num(measured))
        waves = self._waves(nearest_real(known) if is_real else known, noises, trusted)
        shapes, smoothed = self._shapes(measured, spreads, waves)
        return Rows(
            poles,
            np.array([each.error for each in listed]) / observed,
            np.array(["tone" if each.is_tone else "resonance" for each in listed]),
            shapes,
            noises,
            np.array([each.wavenumber for each in waves]),
            smoothed,
            self._signals(shapes, poles, values, found.scales, is_real),
        )

    def _shapes(
        self, measured: np.ndarray, spreads: np.ndarray, waves: list[Waves]
    ) -> tuple[np.ndarray, np.ndarray]:
        """At all positions, and whether a certified fit took part in each."""
        sensors, shapes = self.snapshot.sensors, measured.copy()
        smoothed = np.zeros(len(waves), bool)
        for mode, (shape, spread) in enumerate(zip(shapes.T, spreads.T, strict=True)):
            shape[:], smoothed[mode] = self.smoother.smooth(shape, spread, waves[mode].basis)
            if (missing := np.isnan(shape)).any():
                weights = np.linalg.lstsq(self.D[sensors], shape[sensors], rcond=1e-4)[0]
                shape[missing] = self.D[missing] @ weights
        return aligned(shapes), smoothed

    def _waves(self, shapes: np.ndarray, noises: np.ndarray, coverage: np.ndarray) -> list[Waves]:
        pairs = zip(shapes.T, noises, strict=True)
        return [waves_of(shape, self.layout, coverage, noise) for shape, noise in pairs]

    def _signals(
        self,
        shapes: np.ndarray,
        poles: np.ndarray,
        values: np.ndarray,
        scales: np.ndarray,
        is_real: bool,
    ) -> np.ndarray:
        """For a real record, those that go with the nearest real shapes."""
        snapshot = self.snapshot
        if snapshot.kept:
            return (
                self.X @ np.linalg.lstsq(nearest_real(shapes) if is_real else shapes, self.D)[0].T
            )
        factors = snapshot.scale * (np.linalg.norm(shapes.real, axis=0) if is_real else 1)
        shapes = shapes[snapshot.sensors]
        if snapshot.basis is not None:
            shapes = snapshot.basis.conj().T @ shapes
        basis, shapes = np.linalg.qr(shapes / scales[:, None])
        basis, values = (
            np.ascontiguousarray(basis.conj() / scales[:, None]),
            np.nan_to_num(values, copy=False),
        )
        projected = (
            values.T @ basis
            if np.iscomplexobj(values)
            else (values.T @ basis.view(float)).view(complex)
        )
        if (hertz := snapshot.frequencies) is not None:
            return factors * split(projected, hertz, shapes, poles, np.ptp(hertz) / len(hertz))
        hertz = (fft.rfftfreq if is_real else fft.fftfreq)(len(projected), snapshot.dt)
        parts = split(fft.fft(projected, axis=0)[: len(hertz)], hertz, shapes, poles, hertz[1])
        return factors * (fft.irfft if is_real else fft.ifft)(parts, len(projected), axis=0)

    def _is_mostly_broadband(self, rows: Rows) -> bool:
        """Whether the rows are tones that leave most of the fit's motion unexplained."""
        if (rows.kinds != "tone").any() or self.snapshot.band != (0, np.inf):
            return False
        root = np.sqrt(self.lam)
        motion = np.linalg.qr(self.D / root, mode="r") @ (self.X - self.X.mean(axis=0)).T / root
        return bool(power(rows.strengths / self.lam).sum() < 0.2 * power(motion).sum())

    def _broadband(self) -> Rows:
        snapshot = self.snapshot
        shapes, signals = components(self.D, self.X, self.lam, self.coverage, self.noise)
        frequencies = None if snapshot.kept else snapshot.frequencies
        if snapshot.frequencies is not None:
            signals = signals.astype(complex)
        poles = np.array(
            [spectral_peak(each, snapshot.dt, frequencies) for each in signals.T], complex
        )
        noises = self.noise.level / np.sqrt(self.noise.bandwidth) / norms(signals)
        rows = Rows(
            poles,
            poles.real * (-0.5 - 0.5j),
            np.full(len(poles), "broadband"),
            shapes.astype(complex),
            noises,
            np.array([each.wavenumber for each in self._waves(shapes, noises, self.coverage)]),
            np.zeros(len(poles), bool),
            signals,
        )
        return rows.select(~((poles.imag < snapshot.band[0]) | (poles.imag > snapshot.band[1])))


def _identify(snapshot: Snapshot, values: np.ndarray) -> tuple[Identification | None, np.ndarray]:
    """The fitted poles, and each row's count of spikes. `values` is cleaned in place."""
    if snapshot.frequencies is not None:
        return identify_responses(values, snapshot.frequencies, snapshot.band), np.zeros(
            len(values), int
        )
    observed = np.ones(values.shape[1], bool)
    if np.isnan(values.sum()):
        observed = ~np.isnan(values).all(axis=0)
        fill_gaps(values)
    spikes = channels.remove_spikes(values)
    channels.remove_ramps(values, snapshot.band[0] * snapshot.dt)
    return identify_record(values, observed, snapshot.dt, snapshot.band), spikes


def _bound(poles: Poles, left_out: list[np.ndarray], band: Band) -> float:
    """Modes that the caller's limits keep out of the table count as not found."""
    spacing = poles.spectra.spacing
    polar = poles.polar(np.concatenate([np.zeros(0, int), *left_out]))
    return resonance_bound(polar, (band[0] / spacing, band[1] / spacing), MOST_DAMPING)
