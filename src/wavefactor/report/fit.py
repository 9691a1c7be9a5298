"""The page of `wavefactor fit`."""

import numpy as np
import pandas as pd

from wavefactor import plots
from wavefactor.core.geometry import by_position
from wavefactor.core.scan import Scan
from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit
from wavefactor.report import wording
from wavefactor.report.page import Page
from wavefactor.report.plane import add_shapes, add_snapshots
from wavefactor.report.survey import Survey

_MOST_DRAWN_MODES = 12
_MOST_SPECTRUM_VALUES = 2**22


def fit_page(name: str, scan: Scan, fit: Fit, table: pd.DataFrame, survey: Survey) -> Page:
    page, units = Page(f"Modes of {name}", scan), Units.of(scan)
    *space, n_times = scan.values.shape
    size = " × ".join(f"{count:,}" for count in space)
    missing = f", with {survey.missing:,} values missing" if survey.missing else ""
    page.paragraph(
        f"{wording.headline(fit, survey.explained)} "
        f"The scan has {size} positions by {n_times:,} times{missing}."
    )
    (page.paragraph if fit.certified else page.warning)(wording.certificate(fit))
    for text in wording.advice(fit):
        page.warning(text)
    if len(table):
        _add_modes(page, fit, table, units)
    page.heading("What the modes explain")
    if n_times > 1:
        _add_spectra(page, by_position(scan.values), fit, units)
    if len(space) == 1:
        _add_fields(page, scan.values, fit, survey, units)
    else:
        add_snapshots(page, scan.values, fit, survey, units)
    _add_settings(page, fit)
    return page


def _add_modes(page: Page, fit: Fit, table: pd.DataFrame, units: Units) -> None:
    page.heading("Modes")
    page.table(table)
    page.paragraph(
        "A mode is one shape in space with one signal in time. Its frequency and damping describe "
        "the signal only as well as one peak describes its spectrum; a passing pulse has a broad "
        "one. Energy is the share among the modes."
    )
    if table.map(lambda cell: "[" in cell).any(axis=None):
        page.paragraph("Brackets hold 95% bootstrap intervals.")
    count = min(len(table), _MOST_DRAWN_MODES)
    caption = "Each mode's shape and the spectrum of its signal, scaled to their peaks."
    if count < len(table):
        caption += f" The first {count} of {len(table)} are drawn."
    if fit.mode_shapes.ndim == 3:
        add_shapes(page, fit, count, caption, units)
        return
    if np.iscomplexobj(fit.mode_shapes):
        caption += " Real parts are solid and imaginary parts dashed."
    with page.figure(caption, height=0.9 + 0.7 * count) as figure:
        left, right = figure.subplots(1, 2, sharey=True)
        plots.plot_mode_shapes(fit, count, units=units, ax=left).set_title("shape")
        plots.plot_mode_spectra(fit, count, units=units, ax=right).set_title("spectrum")


def _add_spectra(page: Page, Y: np.ndarray, fit: Fit, units: Units) -> None:
    rows = slice(None, None, -(-Y.size // _MOST_SPECTRUM_VALUES))
    times = slice(_MOST_SPECTRUM_VALUES)
    data = Y[rows, times]
    caption = (
        "Spectra averaged over the sensors. A peak that remains in the residual is motion that "
        "the modes leave out."
    )
    if data.size < Y.size:
        caption += f" They use {len(data):,} of the positions and {data.shape[1]:,} times."
    with page.figure(caption, height=2.6) as figure:
        ax = figure.subplots()
        plots.plot_spectrum(data, fit.dt, label="data", units=units, ax=ax)
        residual = data - by_position(fit.mode_shapes)[rows] @ fit.mode_signals[times].T
        plots.plot_spectrum(residual, fit.dt, label="residual", units=units, ax=ax).legend()


def _add_fields(page: Page, Y: np.ndarray, fit: Fit, survey: Survey, units: Units) -> None:
    data = Y[survey.rows, survey.times]
    fitted = fit.mode_shapes[survey.rows] @ fit.mode_signals[survey.times].T
    fields = {
        "data": data,
        "reconstruction: the sum of the modes": fitted,
        "residual: data minus reconstruction": data - fitted,
    }
    caption = "The three share one colour scale, in the file's units."
    if data.shape[1] < Y.shape[1]:
        caption += f" They show the strongest stretch, {data.shape[1]:,} of {Y.shape[1]:,} times."
    if len(data) < len(Y):
        caption += f" One position in {survey.rows.step} is drawn."
    if np.iscomplexobj(Y):
        caption += " The real part is drawn."
    if survey.missing:
        caption += " Missing values are grey."
    positions = fit.positions[survey.rows]
    times = fit.dt * (survey.times.start + np.arange(data.shape[1]))
    limit = plots.colour_limit(data)
    with page.figure(caption, height=6) as figure:
        axes = figure.subplots(len(fields), sharex=True)
        for ax, (title, field) in zip(axes, fields.items(), strict=True):
            plots.plot_wavefield(field, positions, times, limit=limit, units=units, ax=ax)
            ax.set_title(title, loc="left")
            ax.label_outer()
        figure.colorbar(axes[0].collections[0], ax=axes, aspect=40, pad=0.02)


def _add_settings(page: Page, fit: Fit) -> None:
    page.heading("Settings and certificate")
    page.paragraph(
        "The data were fitted with a sum of waves. The score of a fit adds its misfit to a cost "
        f"for each wave, and the solver seeks the best score. {wording.PROOF_SCOPE}"
    )
    page.facts(
        {
            "Noise level": (
                wording.noise_level(fit),
                "The standard deviation of one sample's noise, in the file's units. It sets the "
                "threshold, unless --lam is given.",
            ),
            "Threshold, λ": (
                f"{fit.lam:.4g}",
                "Weaker waves are left out. Raise --lam for fewer modes, and lower it for more.",
            ),
            "Purity, γ": (
                f"{fit.gamma:.4g}",
                "How closely each wave must be one sinusoid in space. Raise --gamma for "
                "smoother shapes; 0 allows any shape.",
            ),
            "Waves": (str(len(fit.k)), "Waves that share a signal in time form one mode."),
            "Status": (fit.status, "Certified means that the next two are within --tol."),
            "Polar": (
                f"{fit.polar:.5g}",
                "A proved bound on the strongest wave left in the residual, as a multiple of the "
                "threshold. At 1, no further wave improves the score.",
            ),
            "Gap": (
                f"{fit.gap:.2g}",
                "A proved bound on the share by which the score can improve.",
            ),
        }
    )
