"""The modes in a saved fit. Format 2 holds them, and format 1 leaves them to be found."""

from functools import partial
from typing import Any

import numpy as np

from wavefactor.core import checks
from wavefactor.estimation.components import Noise
from wavefactor.estimation.refit import refit
from wavefactor.modal.analysis import Analysis
from wavefactor.modal.modes import KINDS, SOURCES, Modes, Rows
from wavefactor.modal.smoothing import Smoother
from wavefactor.modal.snapshot import Snapshot
from wavefactor.model.layout import Layout

#: Each entry's kinds of dtype, and its axes.
ENTRIES: dict[str, tuple[str, tuple[str, ...]]] = {
    "mode_poles": ("c", ("modes",)),
    "mode_pole_errors": ("c", ("modes",)),
    "mode_kinds": ("U", ("modes",)),
    "mode_shapes": ("c", ("positions", "modes")),
    "mode_shape_noises": ("f", ("modes",)),
    "mode_smoothed": ("b", ("modes",)),
    "mode_signals": ("fc", ("times", "modes")),
    "mode_wavenumbers": ("f", ("modes",)),
    "notes": ("U", ("notes",)),
    "source": ("U", ()),
    "band": ("f", ("edges",)),
    "slowest_decay": ("f", ()),
    "indicator": ("f", ("curves", "lines")),
    "resonance_bound": ("f", ()),
}


def entries_of(modes: Modes, bound: float) -> dict[str, Any]:
    return {
        **{f"mode_{name}": entry for name, entry in modes.rows._asdict().items()},
        "notes": np.array(modes.notes, str),
        "source": modes.source,
        "band": np.array(modes.band, float),
        "slowest_decay": modes.slowest_decay,
        "indicator": modes.indicator,
        "resonance_bound": bound,
    }


def read(entries: dict[str, np.ndarray]) -> Modes:
    for kind in entries["mode_kinds"].tolist():
        checks.choice("a mode's kind", kind, KINDS)
    low, high = entries["band"].tolist()
    return Modes(
        Rows(*(entries[f"mode_{name}"] for name in Rows._fields)),
        tuple(entries["notes"].tolist()),
        checks.choice("source", str(entries["source"]), SOURCES),
        (low, high),
        float(entries["slowest_decay"]),
        entries["indicator"],
        partial(float, entries["resonance_bound"]),
    )


def analysis_of_fit(entries: dict[str, np.ndarray], layout: Layout, noise: Noise) -> Analysis:
    """Format 1 holds neither the modes nor Y, so the field within the span of D stands for Y."""
    D, X, coverage, lam = entries["D"], entries["X"], entries["coverage"], float(entries["lam"])
    basis, coordinates = refit(D / np.sqrt(lam), X / np.sqrt(lam), coverage)
    basis, triangle = np.linalg.qr(basis)
    values = triangle @ coordinates.T
    scale = np.abs(values).max(initial=0) or 1.0
    positions = np.arange(len(D))
    snapshot = Snapshot(
        values / scale, lam * scale, positions, (), float(entries["dt"]), basis=basis
    )
    smoother = Smoother(layout.observation(), float(entries["gamma"]), True)
    return Analysis(snapshot, layout, coverage, smoother, D, X, lam, noise)
