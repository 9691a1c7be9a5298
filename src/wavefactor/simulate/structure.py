"""Modal tests of structures drawn at random, by modal superposition."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from wavefactor.core.linalg import power
from wavefactor.core.scan import Scan
from wavefactor.simulate.checks import require_count
from wavefactor.simulate.faults import FAULTS, disturbance

FORCINGS = ("impact", "response", "ambient", "impacts", "response", "ambient")
DT = 1e-3
_TIMES = {"impact": 4096, "impacts": 4096, "response": 4096, "ambient": 16384}
_BAND_HZ = (15.0, 400.0)
_DAMPING = (0.001, 0.05)
_RANGE_DB = 40
_LEAST_GAP = 0.01
_DRIFT = 0.002
_SETUPS = 6
_NOISE_MARGIN = 10


@dataclass(frozen=True, eq=False)
class Structure:
    """A modal test, and the modes that it should give, in order of frequency.

    `forcing` is one of FORCINGS; "response" has frequency responses in place of time records.
    A measured structure has a `band`, within which its modes are known, and no known shapes.
    """

    scan: Scan
    forcing: str
    frequencies_hz: np.ndarray
    detectable: np.ndarray
    damping_ratios: np.ndarray | None = None
    shapes: np.ndarray | None = None
    tones_hz: tuple[float, ...] = ()
    fault: str = "none"
    band: tuple[float, float] | None = None


def simulate_structure(
    *,
    n_sensors: int | None = None,
    n_modes: int | None = None,
    forcing: str | None = None,
    fault: str | None = None,
    snr_db: float | None = None,
    seed: int = 0,
) -> Structure:
    """A structure sampled at 1 kHz. Whatever is not given follows from the seed.

    It has 3 to 200 sensors and 2 to 25 modes between 15 and 400 Hz, at least 1% apart, damped by
    0.1 to 5%, whose energies span 40 dB. White noise lies 10 to 50 dB below the mean power.
    The forcings take turns with the seed, and a third of the seeds have one of the FAULTS.
    """
    rng = np.random.default_rng(seed)
    sensors, modes = round(_log_uniform(rng, 3, 200)), int(rng.integers(2, 26))
    drawn_fault, drawn_snr = str(rng.choice(FAULTS[1:])), rng.uniform(10, 50)
    n_sensors = sensors if n_sensors is None else n_sensors
    n_modes = modes if n_modes is None else n_modes
    require_count(n_sensors=n_sensors, n_modes=n_modes)
    forcing = forcing or FORCINGS[seed % len(FORCINGS)]
    fault = fault or (drawn_fault if seed // len(FORCINGS) % 3 == 0 else "none")
    for name, value, choices in (("forcing", forcing, FORCINGS), ("fault", fault, FAULTS)):
        if value not in choices:
            raise ValueError(f"{name} must be one of {sorted(set(choices))}, not {value!r}")

    hertz, damping = _frequencies(rng, n_modes), _damping(rng, n_modes)
    poles = 2 * np.pi * hertz * (-damping + 1j * np.sqrt(1 - damping**2))
    shapes = _shapes(rng, n_sensors, n_modes)
    forces = _forces(rng, forcing, n_modes)
    coordinates = _coordinates(poles, forces, forcing)
    levels = np.append([0, 1], rng.uniform(size=n_modes))[:n_modes]
    gains = 10 ** (-_RANGE_DB / 20 * rng.permutation(levels)) / np.linalg.norm(coordinates, axis=1)
    coordinates *= gains[:, None]

    clean = shapes @ coordinates
    if fault == "frequency drift" and forcing in ("impact", "response"):
        # A roving test: each group of sensors is recorded in a setup of its own.
        groups = np.array_split(np.arange(n_sensors), _SETUPS)
        for rows, shift in zip(groups, np.linspace(-_DRIFT, _DRIFT, _SETUPS), strict=True):
            clean[rows] = shapes[rows] * gains @ _coordinates(poles * (1 + shift), forces, forcing)
    elif fault == "frequency drift":
        t = DT * np.arange(forces.shape[1])
        clean = shapes @ (
            coordinates * np.exp(1j * _DRIFT * np.outer(poles.imag, t**2 / t[-1] - t))
        )
    clean = clean.real
    noise, tones = disturbance(clean, fault, drawn_snr if snr_db is None else snr_db, rng)

    scan = Scan(clean + noise, dt=DT)
    if forcing == "response":
        scan = Scan(fft.rfft(scan.values), frequencies=fft.rfftfreq(clean.shape[1], DT))
    detectable = _detectable(hertz, damping, shapes, coordinates, noise)
    tones_hz = tuple(tone / DT for tone in tones)
    return Structure(scan, forcing, hertz, detectable, damping, shapes, tones_hz, fault)


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _frequencies(rng: np.random.Generator, count: int) -> np.ndarray:
    """Uniform in √f, as a beam's are on average, so that close pairs arise by chance."""
    low, high = _BAND_HZ
    gaps = (1 + _LEAST_GAP) ** np.arange(count)
    return gaps * np.sort(rng.uniform(np.sqrt(low), np.sqrt(high / gaps[-1]), count)) ** 2


def _damping(rng: np.random.Generator, count: int) -> np.ndarray:
    return np.clip(_log_uniform(rng, *_DAMPING) * np.exp(rng.uniform(-1, 1, count)), *_DAMPING)


def _shapes(rng: np.random.Generator, n_sensors: int, n_modes: int) -> np.ndarray:
    """Standing waves along a line or, for half of the structures, sensors placed anyhow.

    Damping that is not proportional mixes each shape with the next, in quadrature.
    """
    x, order = (np.arange(n_sensors)[:, None] + 0.5) / n_sensors, np.arange(1, n_modes + 2)
    real = np.sin(np.pi * (order + rng.uniform(-0.5, 0.5)) * x + rng.uniform(0, np.pi / 2))
    if rng.random() < 0.5:
        real = rng.standard_normal(real.shape)
    shapes = real[:, :-1] + 1j * rng.uniform(-0.2, 0.2, n_modes) * real[:, 1:]
    return shapes / np.linalg.norm(shapes, axis=0)


def _forces(rng: np.random.Generator, forcing: str, n_modes: int) -> np.ndarray:
    """Modal forces, modes by times. Each impact and each source acts at a point of its own."""
    n_times = _TIMES[forcing]
    if forcing == "ambient":
        sources = rng.standard_normal((rng.integers(2, 9), n_times))
    elif forcing == "impacts":
        starts = rng.integers(int(0.8 * n_times), size=int(rng.integers(2, 5)))
        sources = (np.arange(n_times) == starts[:, None]).astype(float)
    else:
        sources = signal.unit_impulse(n_times, rng.integers(100) * (forcing == "impact"))[None]
    return rng.standard_normal((n_modes, len(sources))) @ sources


def _coordinates(poles: np.ndarray, forces: np.ndarray, forcing: str) -> np.ndarray:
    """Complex modal coordinates, whose real parts answer an impact with a decaying sine."""
    steps = np.exp(poles * DT)
    coordinates = np.array(
        [signal.lfilter([-1j], [1, -z], force) for z, force in zip(steps, forces, strict=True)]
    )
    if forcing in ("ambient", "response"):
        # The steady state under periodic forcing: no start from rest, and no leakage in a spectrum.
        decays = steps[:, None] ** np.arange(1, forces.shape[1] + 1)
        coordinates += coordinates[:, -1:] / (1 - decays[:, -1:]) * decays
    return coordinates


def _detectable(
    hertz: np.ndarray,
    damping: np.ndarray,
    shapes: np.ndarray,
    coordinates: np.ndarray,
    noise: np.ndarray,
) -> np.ndarray:
    """Whether each mode stands out within its half-power band, in the best mix of the sensors.

    It must exceed the other modes plus ten standard deviations of the noise's power. Over L lines
    and C sensors, one standard deviation is √(C/L) times a sensor's noise floor.
    """
    lines = fft.rfftfreq(noise.shape[1], DT)
    spectra, floors = power(fft.rfft(coordinates.real)), power(fft.rfft(noise))
    detectable = np.zeros(len(hertz), dtype=bool)
    for mode, shape in enumerate(shapes.T):
        distance = np.abs(lines - hertz[mode])
        half_width = max(damping[mode] * hertz[mode], lines[1] / 2)
        band, around = distance <= half_width, distance <= half_width + 4 * lines[1]
        others = spectra[:, band].mean(axis=1)
        own, others[mode] = others[mode], 0
        spread = _NOISE_MARGIN * np.sqrt(len(shape) / band.sum()) * floors[:, around].mean(axis=1)
        rest = shapes * others @ shapes.conj().T + np.diag(spread + 1e-12 * own)
        detectable[mode] = own * np.vdot(shape, np.linalg.solve(rest, shape)).real >= 1
    return detectable
