"""Wavenumbers measured from the shapes of two beams, a drum and a struck beam.

No operator is given: a beam's would name its own eigenvalue, and measure nothing.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wavefactor.fitting.factorization import factorize
from wavefactor.fitting.fit import Fit
from wavefactor.metrics import mac
from wavefactor.model.beam import Beam
from wavefactor.simulate.beam import STIFFNESS, simulate_beam
from wavefactor.simulate.drum import drum_modes, simulate_drum
from wavefactor.studies.data.structures import modelab_beam

COLUMNS = ["case", "seed", "frequency_hz", "wavenumber_rad_m", "wavenumber_error", "mac", "status"]
DRAWS = 5


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each mode. The simulations are at 0 dB; the measured beam has no known truth."""
    tables = [table for draw in range(seed, seed + DRAWS) for table in simulated(draw)]
    structure = modelab_beam(folder)
    fit = factorize(structure.scan, band=structure.band)
    tables.append(
        fit.modes.sort_values("frequency_hz").assign(case="modelab_beam", status=fit.status)
    )
    return pd.concat(tables).reindex(columns=COLUMNS)


def simulated(seed: int) -> Iterator[pd.DataFrame]:
    for left in ("clamped", "free"):
        beam = simulate_beam(left=left, snr_db=0, seed=seed)
        fit = factorize(beam.values, positions=beam.positions, dt=beam.dt)
        true = Beam(left, "free").modes(beam.positions, np.sqrt(np.pi / beam.dt / STIFFNESS))[1]
        yield _compared(fit, beam.shapes, true[true > 0]).assign(case=f"{left}-free", seed=seed)
    drum = simulate_drum(snr_db=0, seed=seed)
    fit = factorize(drum.values, points=drum.positions, dt=drum.dt)
    true = np.array([k for k, _ in drum_modes(len(fit.modes))])
    yield _compared(fit, drum.shapes, true).assign(case="drum", seed=seed)


def _compared(fit: Fit, shapes: np.ndarray | None, wavenumbers: np.ndarray) -> pd.DataFrame:
    """Rows and true modes are paired in order of frequency, so a surplus row shows as an error."""
    assert shapes is not None
    order = np.argsort(fit.modes["frequency_hz"].to_numpy())[: shapes.shape[1]]
    modes = fit.modes.iloc[order]
    return modes.assign(
        wavenumber_error=np.abs(modes["wavenumber_rad_m"] / wavenumbers[: len(order)] - 1),
        mac=list(map(mac, fit.mode_shapes.T[order], shapes.T)),
        status=fit.status,
    )
