"""The damaged composite plate of Lugovtsova, Bulling and co-authors (BAM), at 100 kHz."""

from pathlib import Path

import h5py
import numpy as np
import pandas as pd

from wavefactor.analysis.maps.mapping import map_plate
from wavefactor.analysis.maps.regions import find_regions
from wavefactor.studies.methods.windowed_fft import windowed_fft_maps

COLUMNS = [
    "method",
    "intact_rad_m",
    "intact_error",
    "peak_rad_m",
    "peak_distance_m",
    "region_distance_m",
]
SPACING = 0.81e-3
#: The source's wavenumber for the intact plate, in rad/m.
INTACT = 432.0
#: The shallowest damage, in metres; the source's ultrasonic depth profile gives its x.
DAMAGE = (0.114, 0.118)


def read_plate(folder: Path) -> np.ndarray:
    """The file holds the centred spectrum of the field, padded with zeros."""
    with h5py.File(folder / "bam_lamb" / "Data_CFRP_side_0_81mm_100kHz.mat") as file:
        stored = file["experiment/spectrum/value"][()].T
    return np.fft.ifft2(np.fft.ifftshift(stored["real"] + 1j * stored["imag"]))[:283, :277]


def score(folder: Path, seed: int) -> pd.DataFrame:
    """A row for each map. Nothing here is random, so `seed` has no effect."""
    field = read_plate(folder)
    plate = map_plate(field, SPACING)
    maps = {"wavefactor": plate.trusted, **windowed_fft_maps(field, SPACING, INTACT)}
    rows = []
    for method, wavenumbers in maps.items():
        regions = find_regions(wavenumbers, plate.steps)
        strongest = regions.table.reindex([1]).iloc[0]
        peak = np.array(np.unravel_index(np.nanargmax(wavenumbers), field.shape)) * SPACING
        intact = regions.bulk, regions.bulk / INTACT - 1
        highest = np.nanmax(wavenumbers), np.linalg.norm(peak - DAMAGE)
        distance = np.hypot(*(strongest[["x_m", "y_m"]].to_numpy() - DAMAGE))
        rows.append((method, *intact, *highest, distance))
    return pd.DataFrame(rows, columns=COLUMNS)
