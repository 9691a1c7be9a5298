"""The page of `wavefactor fit`."""

import numpy as np
import pandas as pd

from wavefactor.core.geometry import by_position
from wavefactor.core.scan import Scan
from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit
from wavefactor.report import wording
from wavefactor.report.animation import animations
from wavefactor.report.fields import add_fields
from wavefactor.report.indicator import draw_indicator
from wavefactor.report.page import Page
from wavefactor.report.shapes import draw_auto_mac, draw_complexity, frequency_order
from wavefactor.report.survey import Survey

_MOST_DRAWN_MODES = 36
_SOURCES = {
    "free decays": "The power spectrum of the free decays",
    "frequency responses": "The power of the frequency responses",
    "half spectra": "The forcing is random, so this is the power of the half spectra",
}


def fit_page(name: str, scan: Scan, fit: Fit, table: pd.DataFrame, survey: Survey) -> Page:
    page, units = Page(f"Modes of {name}", scan), Units.of(scan)
    *space, length = scan.values.shape
    size = " × ".join(f"{count:,}" for count in space)
    samples = "times" if scan.frequencies is None else "frequencies"
    missing = f", with {survey.missing:,} values missing" if survey.missing else ""
    page.paragraph(
        f"{wording.headline(fit, survey.explained)} "
        f"The scan has {size} positions by {length:,} {samples}{missing}."
    )
    for text in wording.advice(fit):
        page.warning(text)
    page.heading("Modes")
    if len(table):
        page.table(table)
        brackets = table.map(lambda cell: "[" in cell).any(axis=None)
        page.paragraph(wording.legend(fit) + " Brackets hold 95% intervals." * int(brackets))
    for note in fit.notes:
        page.warning(note)
    if fit._modes.source in _SOURCES:
        _add_indicator(page, fit, units)
    if len(table):
        _add_shapes(page, fit, units)
    if scan.frequencies is None:
        page.heading("What the modes explain")
        add_fields(page, scan.values, fit, survey, units)
    _add_settings(page, fit)
    return page


def _add_indicator(page: Page, fit: Fit, units: Units) -> None:
    page.heading("Spectrum")
    caption = (
        f"{_SOURCES[fit._modes.source]}, summed over the channels, each weighted by its noise. "
        "A peak that the model leaves out matters if it stands above the allowed error."
    )
    with page.figure(caption, height=3.6) as figure:
        draw_indicator(figure.subplots(), fit, units)
    if bound := wording.bound(fit, units):
        (page.paragraph if fit.resonance_bound <= 1 else page.warning)(bound)


def _add_shapes(page: Page, fit: Fit, units: Units) -> None:
    page.heading("Shapes")
    order, modes = frequency_order(fit), fit.modes
    is_drawn = order < _MOST_DRAWN_MODES
    rows, numbers = order[is_drawn], 1 + np.flatnonzero(is_drawn)
    if len(rows) < len(order):
        page.paragraph(f"The strongest {len(rows)} of {len(order)} are drawn.")
    shapes = by_position(fit.complex_shapes)[:, rows]
    pictures, form = animations(shapes, fit.positions, placed=units.length == "m")
    titles = [
        f"{number}: {hertz:.5g} {units.frequency}" if np.isfinite(hertz) else str(number)
        for number, hertz in zip(numbers, modes["frequency_hz"].iloc[rows], strict=True)
    ]
    page.gallery(dict(zip(titles, pictures, strict=True)), form)
    caption = (
        "Left: a MAC near 1 off the diagonal means that the sensors cannot tell two shapes apart. "
        "Right: each point's amplitude and phase. The modal phase collinearity (MPC) is 100% for "
        "a standing wave and 0 for a travelling one."
    )
    with page.figure(caption, height=4.2) as figure:
        left, right = figure.subplots(1, 2)
        draw_auto_mac(left, shapes, numbers)
        draw_complexity(right, shapes, numbers)


def _add_settings(page: Page, fit: Fit) -> None:
    page.heading("The fit of the field")
    page.paragraph(
        "The whole field is also fitted with a sum of waves, which fit.npz holds. The score of a "
        "fit adds its misfit to a cost for each wave, and the solver seeks the best score."
    )
    certificate = f"{wording.certificate(fit)} {wording.PROOF_SCOPE}"
    (page.paragraph if fit.certified else page.warning)(certificate)
    page.facts(
        {
            "Noise level": (
                wording.noise_level(fit),
                "The standard deviation of one sample's noise, in the file's units. It sets the "
                "threshold, unless --lam is given.",
            ),
            "Threshold, λ": (
                f"{fit.lam:.4g}",
                "Weaker waves are left out. If --lam is given, weaker modes are too.",
            ),
            "Purity, γ": (
                f"{fit.gamma:.4g}",
                "How closely each wave must be one sinusoid in space. Raise --gamma for "
                "smoother shapes; 0 allows any shape.",
            ),
            "Waves": (str(len(fit.k)), "A mode's shape may take several."),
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
