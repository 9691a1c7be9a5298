"""`wavefactor dispersion`: phase velocity by frequency along a line scan."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from wavefactor.cli.command import Command, Result, Stage

if TYPE_CHECKING:
    from wavefactor.core.scan import Scan

_FILE = "dispersion.csv"


def analyse(scan: Scan, options: Namespace, stage: Stage) -> Result:
    from wavefactor.analysis.dispersion.dispersion import find_dispersion
    from wavefactor.analysis.dispersion.spectra import spectra_of
    from wavefactor.report.dispersion import dispersion_lines, dispersion_page

    stage("finding waves")
    spectra = spectra_of(scan)
    found = find_dispersion(spectra)
    stage("drawing")
    page = dispersion_page(options.file.name, scan, spectra, found)
    return Result(found, dispersion_lines(scan, found), {_FILE: found}, page)


COMMAND = Command(
    summary="measure wavenumber and phase velocity by frequency along a line scan",
    examples=("wavefactor dispersion shot.dat --dx 2 --dt 0.001 --band 5 60 --out curves",),
    files=(_FILE,),
    analyse=analyse,
    takes_spectra=True,
)
