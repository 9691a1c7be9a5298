"""Transmission lines drawn at random, whose joints are to be found."""

from dataclasses import replace

import numpy as np

from wavefactor.simulate.line import Segment, simulate_line
from wavefactor.simulate.noise import add_noise
from wavefactor.simulate.simulation import Simulation

_CENTRE_FREQUENCY = 1e7
_LOG_SPEED_RATIOS = (np.log(1.5), np.log(4.0))
_WAVELENGTHS_PER_SEGMENT = (3.0, 8.0)
_LEAST_POSITIONS = 200
_LEAST_POSITIONS_PER_WAVELENGTH = 6


def random_line(
    n_segments: int, rng: np.random.Generator, *, impedance_ratio: float = 10.0, snr_db: float = 20
) -> Simulation:
    """A pulse on a line of 1 m, whose segments are 3 to 8 wavelengths long.

    Neighbours differ in speed by a factor of 1.5 to 4, and in impedance by up to
    `impedance_ratio`, either way. The noise is `snr_db` below the whole record's mean power.
    """
    steps = rng.uniform(*_LOG_SPEED_RATIOS, n_segments) * rng.choice([-1, 1], n_segments)
    wavelengths = np.exp(np.cumsum(steps))
    counts = rng.uniform(*_WAVELENGTHS_PER_SEGMENT, n_segments)
    wavelengths /= wavelengths @ counts
    impedances = 50 * impedance_ratio ** np.cumsum(rng.uniform(-1, 1, n_segments))
    segments = [
        Segment.from_wave(count * wavelength, wavelength * _CENTRE_FREQUENCY, impedance)
        for count, wavelength, impedance in zip(counts, wavelengths, impedances, strict=True)
    ]
    line = simulate_line(
        segments,
        n_positions=max(_LEAST_POSITIONS, int(_LEAST_POSITIONS_PER_WAVELENGTH / wavelengths.min())),
        n_times=1500,
        dt=0.1 / _CENTRE_FREQUENCY,
        centre_frequency=_CENTRE_FREQUENCY,
        bandwidth=rng.uniform(0.3, 1) * _CENTRE_FREQUENCY,
        reflection=rng.uniform(-0.8, 0.8),
    )
    variance = float(np.mean(line.values**2)) / 10 ** (snr_db / 10)
    return replace(line, values=add_noise(line.values, variance, rng))
