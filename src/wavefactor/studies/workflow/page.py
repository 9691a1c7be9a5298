"""One self-contained page with the verdicts, figures and tables of a build."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd
import yaml

from wavefactor.core.atomic import atomic_path
from wavefactor.report.page import Page
from wavefactor.studies.workflow.config import Config
from wavefactor.studies.workflow.names import file_name
from wavefactor.studies.workflow.provenance import commit, package_versions
from wavefactor.studies.workflow.table_files import read_table

_TINTS = {"reproduced": "good", "partly": "fair", "not reproduced": "bad"}
_INTRODUCTION = (
    "The experiments of “Wave-Informed Matrix Factorization with Global Optimality Guarantees” "
    "(H. V. Tetali, J. B. Harley, B. D. Haeffele), run again on simulated data. The paper leaves "
    "out amplitudes, record lengths and the line's constants, so we chose them, and its numbers "
    "cannot be matched digit for digit. The method is called wimf in the tables. This build's "
    "string has {n_positions} positions by {n_times} times; the paper's has 1000 by 4000."
)
_INFERRED = (
    "These use the noise and the record length that we inferred from the paper's own tables, under "
    "`inferred` in the config; agreement.csv tests that inference. The verdicts above, at the "
    "stated settings, are the ones that count."
)


def write_page(
    tables: dict[str, pd.DataFrame],
    figures: Iterable[str],
    captions: Iterable[str],
    sweeps: Mapping[str, Sequence[str]],
    config: Config,
    path: str | Path,
) -> None:
    """Write the page. A caption belongs to the table or figure with the same stem.

    `sweeps` gives each sweep's table, and then its pictures.
    """
    caption = {Path(file).stem: Path(file).read_text(encoding="utf-8") for file in captions}
    page = Page("Wave-informed matrix factorization: a reproduction")
    page.paragraph(_INTRODUCTION.format(**config["string"]))
    _add_claims(page, tables["claims"].fillna(""), caption["claims"])
    page.heading("Figures")
    for file in map(Path, figures):
        page.picture(file.read_bytes(), f"{file.stem}. {caption.get(file.stem, '')}")
    page.heading("Tables")
    for name, table in tables.items():
        if name != "claims":
            page.table(table.map(_cell), f"{name}.csv, {len(table)} rows. {caption.get(name, '')}")
    for name, (table_file, *pictures) in sweeps.items():
        page.heading(f"Sweep: {name}")
        for file in map(Path, pictures):
            page.picture(
                file.read_bytes(), f"sweeps/{file.name}, on {config['sweeps'][name]['data']}."
            )
        table = read_table(table_file)
        page.table(table.map(_cell), f"sweeps/{Path(table_file).name}, {len(table)} rows.")
    if names := config["datasets"]:
        page.heading("Your files")
        page.links({name: f"datasets/{file_name(name)}/report.html" for name in names})
    page.heading("What made this page")
    page.facts({name: (of, "") for name, of in ({"commit": commit()} | package_versions()).items()})
    page.code(yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None))
    with atomic_path(path) as temporary:
        page.save(temporary)


def _add_claims(page: Page, claims: pd.DataFrame, caption: str) -> None:
    page.heading("Claims")
    page.paragraph(f"{_counts(claims['verdict'], claims['direction'])}. {caption}")
    shown = ["claim", "rule", "paper", "ours", "direction", "verdict"]
    page.table(claims[shown], tints=_tints(claims["verdict"]), prose=True)
    again = claims[claims["verdict_inferred"] != ""]
    page.heading("The string's claims at the inferred settings")
    page.paragraph(f"{_counts(again['verdict_inferred'])}. {_INFERRED}")
    shown = ["claim", "paper", "ours_inferred", "verdict_inferred"]
    page.table(again[shown], tints=_tints(again["verdict_inferred"]), prose=True)


def _counts(verdicts: pd.Series, directions: pd.Series | None = None) -> str:
    parts = []
    for verdict in filter(set(verdicts).__contains__, (*_TINTS, "not tested")):
        these = verdicts == verdict
        n_better = 0 if directions is None else (directions[these] == "better").sum()
        better = f" ({n_better} with the method doing better than in the paper)" if n_better else ""
        parts.append(f"{these.sum()} {verdict}{better}")
    return ", ".join(parts)


def _tints(verdicts: pd.Series) -> list[str]:
    return [_TINTS.get(verdict, "") for verdict in verdicts]


def _cell(value: object) -> object:
    if pd.isna(value):
        return ""
    return f"{value:.5g}" if isinstance(value, float) else value
