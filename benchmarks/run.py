"""Time the certified fit beside its peers, audit its proof, and write results/benchmarks/.

Name some studies on the command line to run those alone. All of them take about 40 minutes.
"""

import argparse
import tempfile
from pathlib import Path

import pandas as pd

from wavefactor.core.atomic import atomic_path
from wavefactor.core.style import plot_style
from wavefactor.studies.benchmarks.audit import audit
from wavefactor.studies.benchmarks.figures import FIGURES
from wavefactor.studies.benchmarks.plans import PLANS

OUT = Path("results/benchmarks")
STUDIES = PLANS | {"audit": lambda folder: [audit(range(10_000))]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help=f"some of: {', '.join(STUDIES)}")
    names = parser.parse_args().studies or list(STUDIES)
    if unknown := set(names) - set(STUDIES):
        parser.error(f"unknown study {unknown.pop()!r}; choose from {', '.join(STUDIES)}")
    OUT.mkdir(parents=True, exist_ok=True)
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            table = pd.concat(STUDIES[name](Path(folder)), ignore_index=True)
        with atomic_path(OUT / f"{name}.csv") as path:
            table.to_csv(path, index=False, float_format="%.9g")
        if name in FIGURES:
            with plot_style(), atomic_path(OUT / f"{name}.png") as path:
                FIGURES[name](table).savefig(path)
        if name == "audit":
            table = table.value_counts(["status", "is_false"], dropna=False).reset_index()
        text = table.to_string(index=False, na_rep="", float_format="%.4g")
        print(f"\n{name}\n{text}", flush=True)


if __name__ == "__main__":
    main()
