"""The words and the page of `wavefactor dispersion`."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from wavefactor.analysis.dispersion.spectra import Spectra
from wavefactor.analysis.one_way import one_way_waves
from wavefactor.core.geometry import grid_spacing
from wavefactor.core.linalg import adjoint
from wavefactor.core.scan import Scan
from wavefactor.core.style import BLUE, ORANGE
from wavefactor.core.units import Units
from wavefactor.report.page import Page

_IMAGE_ROWS = 401
_SHOWN_SHARE = 0.05
_CAPTION = (
    f"Waves above {_SHOWN_SHARE:.0%} of the strongest, larger where stronger. Left: over the f-k "
    "image, scaled at each frequency. Blue travels toward higher positions and orange back. "
    "Crosses are aliased or may be; the right shows those that were followed along a branch."
)


def dispersion_lines(scan: Scan, table: pd.DataFrame) -> list[str]:
    if table.empty:
        return ["No wave stands out from the noise."]
    units = Units.of(scan)
    top = table.sort_values(["aliased", "amplitude"], ascending=[True, False]).iloc[0]
    which = "strongest" if top["aliased"] or not table["aliased"].any() else "strongest unaliased"
    lines = [
        f"Found {len(table)} waves at {table['frequency_hz'].nunique()} frequencies, of which "
        f"{(table['branch'] > 0).sum()} lie on branches. The {which} travels at "
        f"{top['velocity_m_s']:.4g} {units.speed}, at {top['frequency_hz']:.4g} {units.frequency}."
    ]
    if table["aliased"].any():
        onset = table.loc[table["aliased"], "frequency_hz"].abs().min()
        lines.append(
            f"From {onset:.4g} {units.frequency} some waves are shorter than two spacings, and are "
            "marked as aliased. Unless followed along a branch from lower down, their speed and "
            "direction may be wrong."
        )
    return lines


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
    limit = np.pi / grid_spacing(spectra.positions)
    signed = table["direction"] * table["wavenumber_rad_m"]
    reach = min(limit, 1.5 * signed.abs().max()) or limit
    wavenumbers = np.linspace(min(-reach, signed.min()), max(reach, signed.max()), _IMAGE_ROWS)
    waves = one_way_waves(spectra.positions, wavenumbers)
    fields = np.nan_to_num(spectra.values[:, kept])
    # At a negative frequency, a wave of the same direction has the opposite phase.
    image = np.abs(adjoint(waves) @ np.where(hertz < 0, fields.conj(), fields))
    image /= image.max(axis=0).clip(np.finfo(float).tiny)
    image_ax.pcolormesh(hertz, wavenumbers, image, cmap="Greys", vmin=0, vmax=1.6)
    for (direction, aliased), rows in table.groupby(["direction", "aliased"]):
        style = {
            "s": 3 + 20 * rows["amplitude"] / table["amplitude"].max(),
            "color": BLUE if direction == 1 else ORANGE,
            "marker": "x" if aliased else "o",
            "linewidths": 0.6,
        }
        image_ax.scatter(rows["frequency_hz"], direction * rows["wavenumber_rad_m"], **style)
        is_known = (rows["wavenumber_rad_m"] > limit) | (not aliased)
        speed_ax.scatter(rows["frequency_hz"], rows["velocity_m_s"].where(is_known), **style)
    image_ax.set_ylabel(f"signed wavenumber ({units.wavenumber})")
    speed_ax.set_ylabel(f"phase velocity ({units.speed})")
    # A wavenumber near zero has a speed that would flatten the rest.
    usual = np.quantile(
        table["velocity_m_s"], 0.8, weights=table["amplitude"], method="inverted_cdf"
    )
    speed_ax.set_ylim(0, min(speed_ax.get_ylim()[1], 2.5 * usual))
    figure.supxlabel(f"frequency ({units.frequency})")
