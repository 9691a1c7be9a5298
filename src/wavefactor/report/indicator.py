"""The mode indicator: the measured spectrum with the model over it, and each pole marked."""

import numpy as np
from matplotlib.axes import Axes

from wavefactor.core.style import BLUE, GREY, VERMILION
from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit
from wavefactor.report.shapes import frequency_order

_SHOWN_DECIBELS = 120
# Modes below this share of the band would be a smear at the left of a linear axis.
_CROWDED = 0.12


def draw_indicator(ax: Axes, fit: Fit, units: Units) -> None:
    hertz, *curves = fit._modes.indicator
    low, high = fit._modes.band
    shown = (np.abs(hertz) >= low) & (np.abs(hertz) <= high) | (len(hertz) < 64)
    top = curves[0].max(initial=0) or 1.0
    measured, fitted, allowed = (
        10 * np.log10(np.maximum(curve[shown] / top, 10 ** (-_SHOWN_DECIBELS / 10)))
        for curve in curves
    )
    hertz = hertz[shown]
    ax.plot(hertz, measured, color="0.65", linewidth=1.8, label="measured")
    ax.plot(hertz, fitted, color=BLUE, linewidth=0.8, label="model")
    ax.plot(hertz, allowed, color=VERMILION, linewidth=0.5, alpha=0.6, label="allowed error")
    modes = fit.modes.iloc[frequency_order(fit)]
    poles = modes["frequency_hz"][modes["kind"] != "broadband"]
    for number, pole in enumerate(poles, 1):
        ax.axvline(pole, color=GREY, linewidth=0.5, linestyle=":", zorder=0)
        height = 1 + 0.045 * (number % 2 == 0)
        ax.text(pole, height, str(number), ha="center", size=7, transform=ax.get_xaxis_transform())
    if len(poles) > 1 and hertz.min(initial=1) > 0 and poles.median() < _CROWDED * high:
        ax.set(xscale="log", xlim=(max(poles.min() / 3, low), high))
    else:
        ax.margins(x=0)
    ax.set_ylim(measured.min(initial=0) - 5, 5)
    ax.set(xlabel=f"frequency ({units.frequency})", ylabel="power (dB from the highest peak)")
    ax.figure.legend(loc="outside upper right", ncols=3)
