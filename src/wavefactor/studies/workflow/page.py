"""One self-contained page with the verdicts, figures and tables of a build."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import yaml

from wavefactor.core.atomic import atomic_path
from wavefactor.report.page import Page
from wavefactor.studies.workflow.config import Config
from wavefactor.studies.workflow.names import dataset_folder
from wavefactor.studies.workflow.provenance import commit, package_versions

_TINTS = {"reproduced": "good", "partly": "fair", "not reproduced": "bad"}
_INTRODUCTION = (
    "The experiments of “Wave-Informed Matrix Factorization with Global Optimality Guarantees” "
    "(H. V. Tetali, J. B. Harley, B. D. Haeffele), run again on simulated data. The paper leaves "
    "out amplitudes, record lengths and the line's constants, so we chose them, and its numbers "
    "cannot be matched digit for digit. The method is called wimf in the tables. This build's "
    "string has {n_positions} positions by {n_times} times; the paper's has 1000 by 4000."
)


def write_page(
    tables: dict[str, pd.DataFrame],
    figures: Iterable[str],
    captions: Iterable[str],
    config: Config,
    path: str | Path,
) -> None:
    """Write the page. A caption belongs to the table or figure with the same stem."""
    caption = {Path(file).stem: Path(file).read_text(encoding="utf-8") for file in captions}
    page = Page("Wave-informed matrix factorization: a reproduction")
    page.paragraph(_INTRODUCTION.format(**config["string"]))
    page.heading("Claims")
    claims = tables["claims"]
    counts = ", ".join(f"{n} {verdict}" for verdict, n in claims["verdict"].value_counts().items())
    page.paragraph(f"{counts}. {caption['claims']}")
    tints = [_TINTS.get(verdict, "") for verdict in claims["verdict"]]
    page.table(claims[["claim", "rule", "paper", "ours", "verdict"]], tints=tints, prose=True)
    page.heading("Figures")
    for file in map(Path, figures):
        page.picture(file.read_bytes(), f"{file.stem}. {caption[file.stem]}")
    page.heading("Tables")
    for name, table in tables.items():
        if name != "claims":
            page.table(table.map(_cell), f"{name}.csv, {len(table)} rows. {caption[name]}")
    if names := config["datasets"]:
        page.heading("Your files")
        page.links({name: f"datasets/{dataset_folder(name)}/report.html" for name in names})
    page.heading("What made this page")
    page.facts({name: (of, "") for name, of in ({"commit": commit()} | package_versions()).items()})
    page.code(yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None))
    with atomic_path(path) as temporary:
        page.save(temporary)


def _cell(value: object) -> object:
    if pd.isna(value):
        return ""
    return f"{value:.5g}" if isinstance(value, float) else value
