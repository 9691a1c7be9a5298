"""The segments of a line, in words and on a page."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from wavefactor.core.scan import Scan, positions_of, time_step_of, times_of
from wavefactor.core.units import Units
from wavefactor.plots import plot_wavefield
from wavefactor.report.page import Page


def segments_lines(scan: Scan, segments: pd.DataFrame) -> list[str]:
    table = _table(scan, segments).to_string(index=False)
    return [_headline(scan, segments), table]


def segments_page(name: str, scan: Scan, segments: pd.DataFrame) -> Page:
    units = Units.of(scan)
    limits = np.append(0, segments["end_m"])
    page = Page(f"Segments of {name}", scan)
    page.paragraph(_headline(scan, segments))
    page.table(_table(scan, segments))
    caption = (
        "The record, with a dashed line at each joint, and the wavenumber of each segment, with "
        "a band over each joint's 95% interval."
    )
    with page.figure(caption, 4.5) as figure:
        record, steps = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))
        _draw_record(scan, record)
        wavenumbers = segments["wavenumber_rad_m"].fillna(0)
        steps.stairs(wavenumbers, limits, orientation="horizontal", fill=True)
        for joint in segments.iloc[:-1].itertuples():
            record.axhline(joint.end_m, color="black", linestyle="--", linewidth=1)
            steps.axhspan(joint.end_low_m, joint.end_high_m, color="black", alpha=0.3, zorder=3)
        steps.set(xlabel=f"wavenumber ({units.wavenumber})", xlim=(0, None))
    return page


def _draw_record(scan: Scan, ax: Axes) -> None:
    units, positions = Units.of(scan), positions_of(scan) - positions_of(scan).min()
    if scan.frequencies is None:
        plot_wavefield(scan.values, positions, times_of(scan), units=units, ax=ax)
        return
    # Resonances would hide all other lines.
    peaks = np.nan_to_num(np.abs(scan.values)).max(axis=0)
    order = np.argsort(scan.frequencies)
    shapes = (scan.values.real / np.where(peaks > 0, peaks, 1))[:, order]
    plot_wavefield(shapes, positions, scan.frequencies[order], units=units, ax=ax)
    ax.set(xlabel="frequency (Hz)", title="real part, scaled at each frequency")


def _headline(scan: Scan, segments: pd.DataFrame) -> str:
    frequency = segments.attrs["frequency"] / (
        time_step_of(scan) if scan.frequencies is None else 1
    )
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
    table = cells[["start_m", "end_m", "wavenumber_rad_m"]].set_axis(titles, axis="columns")
    if len(segments) > 1:
        intervals = cells["end_low_m"] + " to " + cells["end_high_m"]
        table[f"95% interval of the end ({units.length})"] = [*intervals[:-1], "-"]
    return table
