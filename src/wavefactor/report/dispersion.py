"""The words and the page of `wavefactor dispersion`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wavefactor.analysis.dispersion.spectra import Spectra
from wavefactor.core.linalg import power
from wavefactor.core.scan import Scan
from wavefactor.core.style import GREY, PALETTE
from wavefactor.core.units import Units
from wavefactor.report.page import Page

_IMAGE_ROWS, _MOST_IMAGE_COLUMNS, _MOST_IMAGE_SENSORS = 240, 300, 256
_MOST_LISTED_BRANCHES = 12
_CAPTION = (
    "Every wave, larger where stronger, with a colour for each branch and grey for none. Crosses "
    "are aliased or may be. The phase velocities lie over the phase-shift image (Park, Miller and "
    "Xia, 1998), and are negative for waves that travel toward lower positions."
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
    page, units = Page(f"Dispersion of {name}", scan), Units.of(scan)
    for line in dispersion_lines(scan, table):
        page.paragraph(line)
    if len(table):
        with page.figure(_CAPTION, height=7) as figure:
            _draw(figure, spectra, table, units)
    if table["branch"].any():
        page.table(_branches(table, units))
    return page


def _branches(table: pd.DataFrame, units: Units) -> pd.DataFrame:
    def span(values: pd.Series) -> str:
        return f"{values.iloc[0]:.4g} to {values.iloc[-1]:.4g}"

    branches = table[table["branch"].between(1, _MOST_LISTED_BRANCHES)].groupby("branch")
    columns = {
        "direction": branches["direction"].median().map(lambda sign: "back" if sign < 0 else "on"),
        f"frequency ({units.frequency})": branches["frequency_hz"].agg(span),
        f"phase velocity ({units.speed})": branches["velocity_m_s"].agg(span),
        "largest amplitude": branches["amplitude"].max().map("{:.3g}".format),
    }
    return pd.DataFrame(columns).reset_index()


def _draw(figure: Figure, spectra: Spectra, table: pd.DataFrame, units: Units) -> None:
    panels = figure.subplot_mosaic("pp;kg", sharex=True, height_ratios=(2, 1))
    table = table.assign(
        phase=table["direction"] * table["velocity_m_s"],
        k=table["direction"] * table["wavenumber_rad_m"],
    )
    for (branch, aliased), rows in table.groupby(["branch", "aliased"]):
        colour = PALETTE[(branch - 1) % (len(PALETTE) - 1)] if branch else GREY
        sizes = 3 + 22 * np.sqrt(rows["amplitude"] / table["amplitude"].max())
        for panel, column in (("p", "phase"), ("k", "k"), ("g", "group_velocity_m_s")):
            panels[panel].scatter(
                rows["frequency_hz"], rows[column], sizes / (1 + (panel != "p")), colour,
                marker="x" if aliased else "o", linewidths=0.7, zorder=2,
            )  # fmt: skip
        if (
            0 < branch <= _MOST_LISTED_BRANCHES
            and rows.index[0] == table["branch"].eq(branch).idxmax()
        ):
            place = rows[["frequency_hz", "phase"]].iloc[len(rows) // 2]
            panels["p"].annotate(
                str(branch), place, (4, 6), textcoords="offset points", color=colour, weight="bold"
            )
    speeds = _speed_range(table[np.isfinite(table["phase"])])
    _draw_image(panels["p"], spectra, table["frequency_hz"], speeds)
    panels["p"].set(ylabel=f"phase velocity ({units.speed})", ylim=speeds)
    panels["k"].set(ylabel=f"signed wavenumber ({units.wavenumber})")
    panels["g"].set(ylabel=f"group velocity ({units.speed})")
    reach = np.abs(speeds).max()
    panels["g"].set_ylim(*np.clip(panels["g"].get_ylim(), -reach / 2, 2 * reach))
    for ax in panels.values():
        ax.tick_params(labelbottom=True)
        ax.set_xlabel(f"frequency ({units.frequency})")


def _speed_range(table: pd.DataFrame) -> tuple[float, float]:
    """A wavenumber near zero has a speed that would flatten the rest; the lower panel holds it."""
    speeds, energies = table["phase"], (table["amplitude"] / table["amplitude"].max()) ** 2
    reach = 1.0
    if len(speeds):
        reach = 4 * np.quantile(speeds.abs(), 0.8, weights=energies, method="inverted_cdf")
    low, high = np.clip(1.3 * np.array([min(speeds.min(), 0), max(speeds.max(), 0)]), -reach, reach)
    return (low, high) if low < high else (-reach, reach)


def _draw_image(ax: Axes, spectra: Spectra, found: pd.Series, speeds: tuple[float, float]) -> None:
    margin = 0.1 * found.abs().max()
    lines = np.flatnonzero(
        (spectra.frequencies >= found.min() - margin)
        & (spectra.frequencies <= found.max() + margin)
    )
    lines = lines[:: -(-len(lines) // _MOST_IMAGE_COLUMNS)]
    hertz, x = spectra.frequencies[lines], spectra.spacing * spectra.positions[:_MOST_IMAGE_SENSORS]
    phases = spectra.values[:, lines, :_MOST_IMAGE_SENSORS]
    phases = np.exp(1j * np.angle(phases)) * (phases != 0)
    edges = np.linspace(*speeds, _IMAGE_ROWS + 1)
    rows = (edges[1:] + edges[:-1]) / 2
    delays = np.outer(x, 1 / np.where(rows, rows, np.inf))
    image = np.array(
        [
            power(phases[:, line] @ np.exp(2j * np.pi * frequency * delays)).sum(axis=0)
            for line, frequency in enumerate(hertz)
        ]
    ).T
    image /= image.max(axis=0).clip(np.finfo(float).tiny)
    ax.pcolormesh(hertz, rows, image, cmap="Greys", vmin=0, vmax=2, zorder=1)
