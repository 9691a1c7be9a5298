"""Dispersive, lossy lines drawn at random, and measured with the faults of a real survey."""

from dataclasses import dataclass, field

import numpy as np
from scipy import fft

from wavefactor.core.scan import Scan
from wavefactor.simulate.line import Segment, voltage_response

_N_TIMES = 512
# In cycles a sample.
_CENTRE = 0.1


@dataclass(frozen=True)
class _Dispersive(Segment):
    """k = wavenumber × (f / centre)^exponent, complex for loss, at a constant impedance."""

    wavenumber: complex = field(kw_only=True)
    exponent: float = field(kw_only=True)

    def wave_constants(self, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        relative = s.imag / (2 * np.pi * _CENTRE)
        impedance = np.full(s.shape, np.sqrt(self.inductance / self.capacitance))
        return 1j * self.wavenumber * relative**self.exponent, impedance


@dataclass(frozen=True, eq=False)
class SurveyedLine:
    scan: Scan
    #: From the first sensor.
    joints: np.ndarray
    #: What was drawn.
    traits: dict[str, float | str]


def surveyed_line(rng: np.random.Generator, *, waves: bool = True) -> SurveyedLine:
    """One to three segments, each 2 to 5 wavelengths long and 1.2 to 2.5 times its neighbour in k.

    The sensors have one pitch, two pitches or random places, with 4 to 8 to the shortest wavelength
    where they are sparsest, and errors of gain, phase and position. They record a pulse, a narrow
    burst or frequency responses, in white or red noise 10 to 30 dB down; half of the records in
    time also hold a rigid motion ten times as strong. Without `waves`, only the last two remain.
    """
    traits: dict = {
        "segments": rng.integers(1, 4),
        "exponent": rng.choice([0.5, 0.75, 1]),
        "loss": rng.uniform(0, 0.04),
        "layout": rng.choice(["even", "two pitches", "random"]),
        "record": rng.choice(["pulse", "burst", "responses"]),
        "noise": rng.choice(["white", "red"]),
        "snr_db": rng.uniform(10, 30),
    }
    count = traits["segments"]
    k = np.exp(np.cumsum(rng.uniform(np.log(1.2), np.log(2.5), count) * rng.choice([-1, 1], count)))
    lengths = rng.uniform(2, 5, count) * 2 * np.pi / k
    segments = [
        _Dispersive(length, 0, z, 0, 1 / z, wavenumber=one, exponent=traits["exponent"])
        for length, z, one in zip(
            lengths, 2 ** rng.uniform(-1, 1, count), k * (1 - 1j * traits["loss"]), strict=True
        )
    ]
    x = _sensors(lengths.sum(), 2 * np.pi / k.max() / rng.uniform(4, 8), traits["layout"], rng)
    moved = np.clip(x + rng.normal(0, 0.03, len(x)) * np.median(np.diff(x)), 0, lengths.sum())
    f = fft.rfftfreq(_N_TIMES)
    spectra = voltage_response(segments, moved, 2j * np.pi * f, *3 ** rng.uniform(-1, 1, 2))
    width = {"pulse": 0.4, "burst": 0.05, "responses": 1}[traits["record"]] * _CENTRE
    spectra *= np.exp(-(((f - _CENTRE) / width) ** 2) - 2j * np.pi * f * _N_TIMES / 4)
    spectra *= np.exp(rng.normal(0, [0.15, 0.05], (len(x), 2)) @ [[1], [1j]])
    colour = 1 / (f + f[1]) if traits["noise"] == "red" else 1
    noise = colour * (rng.normal(size=(*spectra.shape, 2)) @ [1, 1j])
    spectra = waves * spectra / np.linalg.norm(spectra)
    spectra += 10 ** (-traits["snr_db"] / 20) * noise / np.linalg.norm(noise)
    if traits["record"] == "responses":
        band = (f > 0) & (f < 2 * _CENTRE)
        scan = Scan(spectra[:, band], positions=x, frequencies=f[band])
    else:
        values = fft.irfft(spectra)
        rigid = np.outer(1 + x / x[-1], np.sin(rng.uniform(0.02, 0.1) * np.arange(_N_TIMES)))
        scan = Scan(values + rng.choice([0, 10]) * values.std() * rigid, positions=x)
    return SurveyedLine(scan, np.cumsum(lengths)[:-1] if waves else np.empty(0), traits)


def _sensors(length: float, pitch: float, layout: str, rng: np.random.Generator) -> np.ndarray:
    if layout == "random":
        x = np.cumsum(np.append(0, rng.uniform(0.2, 1.3, int(5 * length / pitch)) * pitch))
        return x[x < length]
    change = length if layout == "even" else length * rng.uniform(0.3, 0.7)
    return np.append(
        np.arange(0, change, pitch), np.arange(change, length, pitch / rng.uniform(2, 4))
    )
