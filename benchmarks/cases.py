"""The records that are fitted, written once to a scratch folder."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavefactor.simulate.line import Segment, simulate_line
from wavefactor.simulate.membrane import simulate_membrane
from wavefactor.simulate.string import simulate_string


class Case(NamedTuple):
    name: str
    path: Path
    shape: tuple[int, ...]
    shapes: np.ndarray | None
    is_mapped: bool = False


def saved(folder, name, simulation):
    path = folder / "record.npy"
    np.save(path, simulation.values)
    return Case(name, path, simulation.values.shape, simulation.shapes)


def string(folder, n_positions=1000, n_times=4000, n_modes=10, damping="time"):
    simulation = simulate_string(
        n_positions=n_positions,
        n_times=n_times,
        n_modes=n_modes,
        damping=damping,
        noise_variance=10,
    )
    return saved(folder, f"string, {n_modes} modes", simulation)


def line(folder):
    segments = [Segment.from_wave(0.4, 1e6, 50), Segment.from_wave(0.6, 2.5e5, 200)]
    return saved(folder, "line", simulate_line(segments))


def membrane(folder):
    return saved(folder, "membrane", simulate_membrane(snr_db=0))


def mapped_string(folder, strikes=100):
    """The string struck again and again, in single precision, never held in memory."""
    path = folder / "record.npy"
    record = np.lib.format.open_memmap(path, "w+", np.float32, (1000, 4000 * strikes))
    for strike in range(strikes):
        simulation = simulate_string(damping="time", noise_variance=10, seed=strike)
        record[:, 4000 * strike : 4000 * (strike + 1)] = simulation.values
    record.flush()
    return Case("string, memory-mapped", path, record.shape, simulation.shapes, is_mapped=True)
