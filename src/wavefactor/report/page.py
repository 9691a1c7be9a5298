"""Build one self-contained HTML page from text, tables and figures."""

import base64
import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from wavefactor.io.scan import Scan
from wavefactor.style import plot_style
from wavefactor.units import Units

_FIGURE_WIDTH_INCHES = 10


class Page:
    """Blocks appear in the order of the calls. All text is escaped.

    The page starts with a warning for each unknown step, and ends with the scan's notes.
    """

    def __init__(self, title: str, scan: Scan) -> None:
        self._title = title
        self._notes = scan.notes
        self._blocks: list[dict[str, Any]] = []
        for caveat in Units.of(scan).caveats():
            self.warning(caveat)

    def heading(self, text: str) -> None:
        self._blocks.append({"kind": "heading", "text": text})

    def paragraph(self, text: str) -> None:
        self._blocks.append({"kind": "paragraph", "text": text})

    def warning(self, text: str) -> None:
        self._blocks.append({"kind": "warning", "text": text})

    def facts(self, facts: Mapping[str, tuple[str, str]]) -> None:
        """For each name, a value and what it means."""
        self._blocks.append({"kind": "facts", "facts": facts})

    def table(self, table: pd.DataFrame) -> None:
        """Cells are shown as they are, so format numbers first."""
        self._blocks.append({"kind": "table", "table": table})

    @contextmanager
    def figure(self, caption: str, height: float) -> Iterator[Figure]:
        """Yield a figure to draw on, `height` inches tall."""
        picture = io.BytesIO()
        with plot_style():
            figure = Figure(figsize=(_FIGURE_WIDTH_INCHES, height))
            yield figure
            figure.savefig(picture, format="png", metadata={"Software": None})
        image = base64.b64encode(picture.getvalue()).decode()
        self._blocks.append({"kind": "figure", "text": caption, "image": image})

    def save(self, path: Path) -> None:
        environment = Environment(
            loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
        )
        html = environment.get_template("page.html").render(
            title=self._title, blocks=self._blocks, notes=self._notes, version=version("wavefactor")
        )
        # A file's name need not be valid Unicode.
        path.write_text(html, encoding="utf-8", errors="replace")
