"""The segments of a line, in words and on a page."""

import numpy as np
import pandas as pd

from wavefactor.core.scan import Scan, positions_of, time_step_of, times_of
from wavefactor.core.units import Units
from wavefactor.plots import plot_wavefield
from wavefactor.report.page import Page


def segments_lines(scan: Scan, segments: pd.DataFrame) -> list[str]:
    table = _table(scan, segments).to_string(index=False)
    return [_headline(scan, segments), table]


def segments_page(name: str, scan: Scan, segments: pd.DataFrame) -> Page:
    units, positions, times = Units.of(scan), positions_of(scan), times_of(scan)
    limits = np.append(0, segments["end_m"])
    page = Page(f"Segments of {name}", scan)
    page.paragraph(_headline(scan, segments))
    page.table(_table(scan, segments))
    caption = "The record, with a dashed line at each joint, and the wavenumber of each segment."
    with page.figure(caption, 4.5) as figure:
        record, steps = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))
        plot_wavefield(scan.values, positions - positions.min(), times, units=units, ax=record)
        for joint in limits[1:-1]:
            record.axhline(joint, color="black", linestyle="--", linewidth=1)
        wavenumbers = segments["wavenumber_rad_m"].fillna(0)
        steps.stairs(wavenumbers, limits, orientation="horizontal", fill=True)
        steps.set(xlabel=f"wavenumber ({units.wavenumber})", xlim=(0, None))
    return page


def _headline(scan: Scan, segments: pd.DataFrame) -> str:
    frequency = segments.attrs["frequency"] / time_step_of(scan)
    if np.isnan(frequency):
        return "No waves stand above the noise. Check which axis was taken as time, or try --band."
    count = "is of one material" if len(segments) == 1 else f"has {len(segments)} segments"
    return (
        f"The line {count}. Distances count from the first sensor, and wavenumbers hold at the "
        f"waves' mean frequency, {frequency:.4g} {Units.of(scan).frequency}."
    )


def _table(scan: Scan, segments: pd.DataFrame) -> pd.DataFrame:
    units = Units.of(scan)
    titles = [
        f"start ({units.length})",
        f"end ({units.length})",
        f"wavenumber ({units.wavenumber})",
    ]
    cells = segments.map(lambda value: "-" if np.isnan(value) else f"{value:.5g}")
    return cells.set_axis(titles, axis="columns")
