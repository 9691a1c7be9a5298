"""Each checkable claim of the paper, with the rule that turns our tables into its verdict."""

import pandas as pd

from wavefactor.studies.claims import line, sparse_line, string_figures, string_grid
from wavefactor.studies.claims.claim import Claim, NotTested, Tables

CLAIMS = [
    entry
    for experiment in (line, sparse_line, string_grid, string_figures)
    for entry in vars(experiment).values()
    if isinstance(entry, Claim)
]


def claims_table(tables: Tables) -> pd.DataFrame:
    """Judge every claim. The verdict is reproduced, partly, not reproduced or not tested."""
    rows = []
    for entry in CLAIMS:
        try:
            ours, fully, partly = entry.check(tables)
            verdict = "reproduced" if fully else "partly" if partly else "not reproduced"
        except NotTested as missing:
            ours, verdict = f"needs {missing}", "not tested"
        rows.append((entry.claim, entry.paper, ours, verdict, entry.rule))
    return pd.DataFrame(rows, columns=["claim", "paper", "ours", "verdict", "rule"])
