"""`wavefactor map`: the local wavenumber of a 2D scan, and the regions that stand out."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from wavefactor.cli.command import Command, Result, Stage

if TYPE_CHECKING:
    from wavefactor.analysis.maps.mapping import PlateMap
    from wavefactor.core.scan import Scan

_REGIONS_FILE, _MAP_FILE, _PICTURE_FILE = "regions.csv", "map.npy", "map.png"


def analyse(scan: Scan, options: Namespace, stage: Stage) -> Result:
    import numpy as np

    from wavefactor.analysis.maps.regions import find_regions
    from wavefactor.report.map import MapReport

    stage("fitting")
    plate, frequency = _map(scan)
    regions = find_regions(plate.trusted, plate.steps)
    stage("drawing")
    report = MapReport(scan, plate, regions, frequency)

    def save_map(path: Path) -> None:
        with path.open("wb") as file:
            np.save(file, plate.wavenumbers)

    files = {
        _REGIONS_FILE: regions.table.reset_index(),
        _MAP_FILE: save_map,
        _PICTURE_FILE: report.save_picture,
    }
    return Result(plate.wavenumbers, report.lines(), files, report.page(options.file.name))


def _map(scan: Scan) -> tuple[PlateMap, float | None]:
    """The map, and its frequency if that is known."""
    import numpy as np

    from wavefactor.analysis.maps.mapping import map_plate
    from wavefactor.core.scan import spacing_of, time_step_of

    if scan.values.ndim != 3:
        raise ValueError(
            "map takes a plane of points, as x by y or x by y by time, but the file holds one "
            "line of sensors; use segment for a line"
        )
    field, frequency = scan.values, None
    if scan.frequencies is not None:
        strongest = np.argmax(np.nansum(np.abs(field), axis=(0, 1)))
        field, frequency = field[..., strongest], float(scan.frequencies[strongest])
    plate = map_plate(field, spacing_of(scan))
    return plate, plate.frequency / time_step_of(scan) if plate.frequency else frequency


COMMAND = Command(
    summary="map the wavenumber of a 2D scan and find the regions that differ",
    examples=(
        "wavefactor map plate.npy --dx 0.001 --out plate",
        "wavefactor map scan.mat --band 90e3 110e3 --out plate",
    ),
    files=(_REGIONS_FILE, _MAP_FILE, _PICTURE_FILE),
    analyse=analyse,
    takes_planes=True,
    takes_spectra=True,
    takes_single_field=True,
)
