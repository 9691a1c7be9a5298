"""Simulate the field of a trial, and store one that several jobs share."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wavefactor.core.atomic import atomic_path
from wavefactor.simulate import Simulation
from wavefactor.simulate.line import Segment, simulate_line
from wavefactor.simulate.string import simulate_string
from wavefactor.studies.trials import BaselineTrial, Field, FitTrial


def simulate(field: Field) -> Simulation:
    if "segments" not in field:
        return simulate_string(**field)
    options = dict(field)
    segments = [Segment.from_wave(**segment) for segment in options.pop("segments")]
    gain = options.pop("gain", 1.0)
    simulation = simulate_line(segments, **options)
    return replace(simulation, values=gain * simulation.values)


def save_simulation(simulation: Simulation, path: str | Path) -> None:
    arrays = {name: value for name, value in vars(simulation).items() if value is not None}
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **arrays)


def load_simulation(path: str | Path) -> Simulation:
    with np.load(path) as archive:
        return Simulation(
            values=archive["values"],
            positions=archive["positions"],
            dt=float(archive["dt"]),
            shapes=archive.get("shapes"),
            joints=archive["joints"],
        )


def simulation_for(trial: FitTrial | BaselineTrial, stored: str | None) -> Simulation:
    """Read the trial's field from `stored`, or simulate it if no other job needs it."""
    return load_simulation(stored) if stored else simulate(trial["field"])


def truth(trial: FitTrial | BaselineTrial, simulation: Simulation) -> dict[str, Any]:
    """The part of a record that comes from the field, whatever the method."""
    return {
        "label": trial["label"],
        "positions": simulation.positions,
        "shapes": simulation.shapes,
        "joints": simulation.joints,
    }
