"""The pictures of a fit on a rectangle."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh

from wavefactor import plots
from wavefactor.core.style import DIVERGING_COLOURMAP
from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit
from wavefactor.report.page import Page
from wavefactor.report.survey import Survey

_SHAPES_ACROSS = 3


def add_shapes(page: Page, fit: Fit, count: int, caption: str, units: Units) -> None:
    rows = -(-count // _SHAPES_ACROSS)
    with page.figure(f"{caption} Red and blue move oppositely.", height=0.8 + 1.9 * rows) as figure:
        halves = figure.add_gridspec(1, 2, width_ratios=(2.2, 1))
        left, right = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
        panels = left.subplots(rows, _SHAPES_ACROSS, squeeze=False)
        for mode, ax in enumerate(panels.flat):
            if mode < count:
                shape = fit.mode_shapes[..., mode].real
                _show(ax, fit, shape, f"mode {mode + 1}", np.abs(shape).max(), units)
            else:
                ax.remove()
        plots.plot_mode_spectra(fit, count, units=units, ax=right.subplots())


def add_snapshots(page: Page, Y: np.ndarray, fit: Fit, survey: Survey, units: Units) -> None:
    instant = survey.times.start + np.abs(fit.mode_signals[survey.times]).sum(axis=1).argmax()
    data, fitted = Y[..., instant].real, (fit.mode_shapes @ fit.mode_signals[instant]).real
    fields = {"data": data, "reconstruction": fitted, "residual": data - fitted}
    caption = f"The field at {instant * fit.dt:.4g} {units.time}, on one colour scale."
    with page.figure(caption, height=2.8) as figure:
        panels = figure.subplots(1, len(fields))
        for ax, (title, field) in zip(panels, fields.items(), strict=True):
            image = _show(ax, fit, field, title, plots.colour_limit(data), units)
        figure.colorbar(image, ax=panels, shrink=0.7)


def _show(
    ax: Axes, fit: Fit, field: np.ndarray, title: str, limit: float, units: Units
) -> QuadMesh:
    x, y = np.moveaxis(fit.positions, -1, 0)
    ax.set(title=title, aspect="equal", facecolor="0.75")
    ax.set(xlabel=f"x ({units.length})", ylabel=f"y ({units.length})")
    return ax.pcolormesh(x, y, field, cmap=DIVERGING_COLOURMAP, vmin=-limit, vmax=limit)
