"""The regions of a wavenumber map that differ from its bulk. A rule of thumb, with no proof."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import ndimage

from wavefactor.analysis.evidence import LEAST_CONTRAST
from wavefactor.analysis.maps.scale import WINDOW
from wavefactor.analysis.maps.specimen import filled

# Gaussian ripple passes this many standard deviations once in a million windows.
_LEAST_RIPPLES = 5.0
_COLUMNS = ["x_m", "y_m", "width_x_m", "width_y_m", "area_m2", "wavenumber_rad_m", "contrast"]


class Regions(NamedTuple):
    #: In rad/m.
    bulk: float
    #: The least relative difference from the bulk that is reported.
    threshold: float
    #: Each point's row of the table, counted from 1; 0 in the bulk.
    labels: np.ndarray
    #: Strongest first. Positions are centroids, with the first point of the scan at (0, 0).
    table: pd.DataFrame


def find_regions(wavenumbers: np.ndarray, steps: np.ndarray) -> Regions:
    """Outline each peak or trough that stands out from the map's ripple, at half its height."""
    labels = np.zeros(wavenumbers.shape, int)
    if np.isnan(wavenumbers).all():
        return Regions(np.nan, np.nan, labels, _table([]))
    bulk = _bulk(wavenumbers)
    contrast = wavenumbers / bulk - 1
    wavelength = 2 * np.pi / bulk
    threshold = max(LEAST_CONTRAST, _LEAST_RIPPLES * _ripple(contrast, wavelength / steps))
    # Anything narrower than the window is below the map's resolution.
    radius = WINDOW * wavelength
    # Scattered missing points must not break a region up, nor a wide hole lend it width.
    missing = np.isnan(contrast)
    holes = _wide_part(missing, radius, steps) if missing.any() else missing
    free = np.where(holes, 0, filled(contrast))
    reach = 2 * np.ceil(wavelength / steps).astype(int) + 1
    while np.abs(free).max() > threshold:
        peak = np.unravel_index(np.argmax(np.abs(free)), free.shape)
        height = np.where(holes, np.nan, free * np.sign(free[peak]))
        region, top, base = _outline(height, peak, threshold, reach)
        unclaimed = ~missing & (labels == 0)
        core = _wide_part(region, radius, steps) & unclaimed
        # What is mostly narrow is the skirt of a stronger region.
        if 2 * core.sum() > (region & unclaimed).sum() and top - base > threshold:
            labels[core] = labels.max() + 1
        # A peak on a plateau is levelled to it, for the plateau's turn.
        free[region] = base * np.sign(free[peak])
    rows = [_row(labels == label, wavenumbers, bulk, steps) for label in range(1, labels.max() + 1)]
    return Regions(bulk, threshold, labels, _table(rows))


def _outline(
    height: np.ndarray, peak: tuple[np.intp, ...], threshold: float, reach: np.ndarray
) -> tuple[np.ndarray, float, float]:
    """The patch above halfway from its surroundings to its top, and those two heights.

    The level is lowered until it is that midpoint, as in the iterative selection of Ridler and
    Calvard (IEEE Trans. Syst. Man Cybern. 8, 1978). Surroundings near the bulk count as the bulk.
    """
    level = height[peak] - threshold / 2
    while True:
        region = _patch(height > level, peak)
        around = height[ndimage.maximum_filter(region, reach) & ~region & ~np.isnan(height)]
        top, base = np.median(height[region]), np.median(around) if around.size else 0
        if not threshold < base < top - threshold:
            base = 0
        if (top + base) / 2 >= level:
            return region, float(top), float(base)
        level = max((top + base) / 2, level - threshold / 2)


def _table(rows: list[list[float]]) -> pd.DataFrame:
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="region"), _COLUMNS, float)


def _bulk(wavenumbers: np.ndarray) -> float:
    """That of the material around the rim, since a scan framed on damage may be mostly damage."""
    outline = ndimage.binary_fill_holes(~np.isnan(wavenumbers))
    depth = ndimage.distance_transform_cdt(np.pad(outline, 1))[1:-1, 1:-1]
    rim = np.nanquantile(wavenumbers[depth <= 1 + depth.max() / 8], 0.5, method="nearest")
    return float(np.median(wavenumbers[np.abs(wavenumbers / rim - 1) < LEAST_CONTRAST]))


def _ripple(contrast: np.ndarray, wavelength: np.ndarray) -> float:
    """The scatter between points a wavelength apart, which a large region does not inflate."""
    lag_x, lag_y = np.ceil(wavelength).astype(int)
    changes = np.append(
        contrast[lag_x:] - contrast[:-lag_x], contrast[:, lag_y:] - contrast[:, :-lag_y]
    )
    changes = np.abs(changes[~np.isnan(changes)])
    # For Gaussian scatter the median change is within 5% of the standard deviation.
    return float(np.median(changes)) if changes.size else 0.0


def _patch(mask: np.ndarray, point: tuple[np.intp, ...]) -> np.ndarray:
    patches = ndimage.label(mask)[0]
    return patches == patches[point]


def _wide_part(region: np.ndarray, radius: float, steps: np.ndarray) -> np.ndarray:
    """What discs of `radius` inside the region can cover."""
    box = tuple(
        slice(max(side.start - 1, 0), side.stop + 1)
        for side in ndimage.find_objects(region.astype(int))[0]
    )
    centres = ndimage.distance_transform_edt(np.pad(region[box], 1), steps)[1:-1, 1:-1] > radius
    wide = np.zeros_like(region)
    if centres.any():
        wide[box] = ndimage.distance_transform_edt(~centres, steps) <= radius
    return wide


def _row(
    region: np.ndarray, wavenumbers: np.ndarray, bulk: float, steps: np.ndarray
) -> list[float]:
    points = np.argwhere(region) * steps
    wavenumber = float(np.median(wavenumbers[region]))
    widths = np.ptp(points, axis=0) + steps
    return [
        *points.mean(axis=0),
        *widths,
        len(points) * steps.prod(),
        wavenumber,
        wavenumber / bulk - 1,
    ]
