"""The one look of every plot."""

from collections.abc import Iterator
from contextlib import contextmanager

# Okabe and Ito's colours, which stay distinct in the common kinds of colour blindness.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
ORANGE = "#E69F00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
GREY = "#666666"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY)

SEQUENTIAL_COLOURMAP = "viridis"
DIVERGING_COLOURMAP = "RdBu_r"


@contextmanager
def plot_style() -> Iterator[None]:
    """Apply the style to the figures made and saved inside the block, and to no others."""
    from matplotlib import rc_context
    from matplotlib.rcsetup import cycler

    with rc_context(
        {
            "axes.prop_cycle": cycler(color=PALETTE),
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": 10,
            "figure.constrained_layout.use": True,
            "font.size": 9,
            "image.cmap": SEQUENTIAL_COLOURMAP,
            "legend.frameon": False,
            "lines.linewidth": 1.2,
            # Journals refuse the default Type 3 fonts.
            "pdf.fonttype": 42,
            "savefig.dpi": 140,
        }
    ):
        yield
