"""The words and the page of `wavefactor dispersion`."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wavefactor.analysis.travelling.dispersion import Spectra
from wavefactor.analysis.travelling.inputs import grid_step
from wavefactor.io.scan import Scan
from wavefactor.model.travelling import one_way_waves
from wavefactor.report.page import Page
from wavefactor.units import Units

_IMAGE_ROWS = 401
_SHOWN_SHARE = 0.05
_CAPTION = (
    f"Waves above {_SHOWN_SHARE:.0%} of the strongest, larger where stronger. Left: over the f-k "
    "image, scaled at each frequency. Blue travels toward higher positions and orange back. "
    "Crosses may be aliased, and are left out on the right."
)


def dispersion_lines(scan: Scan, table: pd.DataFrame) -> list[str]:
    if table.empty:
        return ["No wave stands out from the noise."]
    units = Units.of(scan)
    top = table.sort_values(["aliased", "amplitude"], ascending=[True, False]).iloc[0]
    which = "strongest" if top["aliased"] or not table["aliased"].any() else "strongest unaliased"
    lines = [
        f"Found {len(table)} waves at {table['frequency_hz'].nunique()} frequencies. The {which} "
        f"travels at {top['velocity_m_s']:.4g} {units.speed}, at {top['frequency_hz']:.4g} "
        f"{units.frequency}."
    ]
    if table["aliased"].any():
        onset = table.loc[table["aliased"], "frequency_hz"].abs().min()
        lines.append(
            f"From {onset:.4g} {units.frequency} the main wave is shorter than two spacings, so "
            "points are marked as aliased: their speed and direction may be wrong."
        )
    return [*lines, "The waves are refined off the grid by a local fit, so none is certified."]


def dispersion_page(name: str, scan: Scan, spectra: Spectra, table: pd.DataFrame) -> Page:
    page = Page(f"Dispersion of {name}", scan)
    for line in dispersion_lines(scan, table):
        page.paragraph(line)
    if len(table):
        shown = table[table["amplitude"] >= _SHOWN_SHARE * table["amplitude"].max()]
        with page.figure(_CAPTION, height=4.5) as figure:
            _draw(figure, spectra, shown, Units.of(scan))
    return page


def _draw(figure: Figure, spectra: Spectra, table: pd.DataFrame, units: Units) -> None:
    image_ax, speed_ax = figure.subplots(1, 2, sharex=True)
    kept = np.abs(spectra.frequencies) <= 1.1 * table["frequency_hz"].abs().max()
    hertz = spectra.frequencies[kept]
    wavenumbers = np.linspace(-np.pi, np.pi, _IMAGE_ROWS) / grid_step(spectra.positions)
    waves = one_way_waves(spectra.positions, wavenumbers)
    image = np.abs(waves.conj().T @ np.nan_to_num(spectra.values[:, kept]))
    image = np.where(hertz < 0, image[::-1], image) / image.max(axis=0).clip(np.finfo(float).tiny)
    image_ax.pcolormesh(hertz, wavenumbers, image, cmap="Greys", vmin=0, vmax=1.6)
    for (direction, aliased), rows in table.groupby(["direction", "aliased"]):
        style = {
            "s": 3 + 20 * rows["amplitude"] / table["amplitude"].max(),
            "color": "tab:blue" if direction == 1 else "tab:orange",
            "marker": "x" if aliased else "o",
            "linewidths": 0.6,
        }
        image_ax.scatter(rows["frequency_hz"], direction * rows["wavenumber_rad_m"], **style)
        if not aliased:
            speed_ax.scatter(rows["frequency_hz"], rows["velocity_m_s"], **style)
    image_ax.set_ylabel(f"signed wavenumber ({units.wavenumber})")
    speed_ax.set_ylabel(f"phase velocity ({units.speed})")
    # A wavenumber near zero has a speed that would flatten the rest.
    speed_ax.set_ylim(0, min(speed_ax.get_ylim()[1], 4 * table["velocity_m_s"].median()))
    figure.supxlabel(f"frequency ({units.frequency})")
