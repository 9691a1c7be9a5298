"""What the figures share: names, colours, small plots and saving."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wavefactor.core.atomic import atomic_path
from wavefactor.core.style import BLUE, GREEN, GREY, ORANGE, VERMILION, plot_style

Drawings = dict[str, Callable[[], Figure]]

METHOD_NAMES = {
    "wimf": "wave-informed",
    "wave_ksvd": "wave K-SVD",
    "low_rank": "low rank",
    "ica": "temporal ICA",
    "ica_spatial": "spatial ICA",
    "dmd": "DMD",
    "eemd": "EEMD",
    "pca": "PCA",
    "default": "default fit",
    "linear": "linear interpolation",
}
GOOD_STATUSES = ("certified", "ok")
REGION_COLOURS = (ORANGE, BLUE, GREEN)
POSITION = "position (m)"


def save_figures(drawings: Drawings, paths: Iterable[str]) -> None:
    """Save to each path the drawing named by its stem, in the format of its suffix."""
    figures: dict[str, Figure] = {}
    with plot_style():
        for path in map(Path, paths):
            if path.stem not in figures:
                figures[path.stem] = _laid_out(drawings.get(path.stem, _left_out)())
            # Without a date, the same figure gives the same bytes.
            metadata = {"CreationDate": None} if path.suffix == ".pdf" else None
            with atomic_path(path) as temporary:
                figures[path.stem].savefig(temporary, metadata=metadata)


def _laid_out(figure: Figure) -> Figure:
    """Each save would otherwise lay the figure out again, which is most of its cost."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)
    return figure


def _left_out() -> Figure:
    figure = Figure(figsize=(6, 0.5))
    figure.text(0.5, 0.5, "The config leaves this figure out.", ha="center", va="center")
    return figure


def short(number: float) -> str:
    """A number as the config spells it: 50, 0.6, 1e9."""
    if number < 1e4:
        return f"{number:g}"
    return np.format_float_scientific(number, precision=2, trim="-", exp_digits=1).replace("+", "")


def literal(name: str) -> str:
    """Matplotlib would read what lies between two dollar signs as a formula."""
    return name.replace("$", r"\$")


def method_name(method: str) -> str:
    return METHOD_NAMES.get(method, literal(method))


def describe(run: Any, separator: str = ", ") -> str:
    """Name a table's row: method, setting and any status that is a warning."""
    parts = [method_name(run.method)]
    if not np.isnan(run.gamma):
        parts.append(f"γ = {short(run.gamma)}, λ = {short(run.lam)}")
    if run.status not in GOOD_STATUSES:
        parts[-1] += f" ({run.status})"
    return separator.join(parts)


def method_colour(method: str) -> str:
    return VERMILION if method in ("wimf", "default", "complete") else BLUE


def mark_edges(ax: Axes, edges: Iterable[float]) -> None:
    for edge in edges:
        ax.axvline(edge, color=GREY, linestyle="--", linewidth=0.8)


def mark_empty(ax: Axes, text: str = "no columns") -> None:
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color=GREY)


def plot_energy(ax: Axes, shares: np.ndarray, names: Sequence[str]) -> None:
    """Stack each column's shares of energy, a row of `shares` for each named region."""
    ranks = np.arange(1, shares.shape[1] + 1)
    bottoms = np.cumsum(shares, axis=0) - shares
    for index, (share, bottom, name) in enumerate(zip(shares, bottoms, names, strict=True)):
        colour = REGION_COLOURS[index % len(REGION_COLOURS)]
        ax.bar(ranks, share, bottom=bottom, color=colour, label=name)
    ax.set(ylim=(0, 1.2), yticks=[0, 0.5, 1], ylabel="share of energy")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if len(ranks):
        ax.set_xlim(0.4, len(ranks) + 0.6)
        ax.legend(loc="upper center", ncols=len(names), borderaxespad=0, columnspacing=1)
    else:
        mark_empty(ax)
