"""The manual's links lead somewhere, and its self-contained examples run."""

import doctest
import re
from pathlib import Path

import pytest

import wavefactor.factorization

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "results" / "README.md"]
PAGES += sorted([*ROOT.glob("docs/*.md"), *ROOT.glob("config/*.md")])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(("page", "n_modes"), [("README.md", 4), ("docs/method.md", 10)])
def test_the_first_example_finds_the_strings_modes(page, n_modes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    exec(re.search(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)[1], names)
    assert names["fit"].certified
    assert len(names["fit"].modes) == n_modes


def test_the_docstrings_example():
    failed, attempted = doctest.testmod(wavefactor.factorization)
    assert attempted and not failed
