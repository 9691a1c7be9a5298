"""Remove the files that the workflow wrote and its config no longer asks for, and no others.

Snakemake forgets an output once no rule has it. So each dataset and sweep keeps a ledger of its
files, at <output_dir>/.written/<kind>/<name>.json.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from wavefactor.core.atomic import atomic_path
from wavefactor.studies.dataset_options import input_files
from wavefactor.studies.study import Row
from wavefactor.studies.workflow.names import identifier


def ledger_of(config: Row, kind: str, name: str) -> Path:
    """`kind` is the config's section: datasets or sweeps."""
    return Path(config["output_dir"], ".written", kind, f"{identifier(name)}.json")


def dropped_ledgers(config: Row, kind: str) -> list[Path]:
    present = ledger_of(config, kind, "any").parent.glob("[!.]*.json")
    return sorted(set(present) - {ledger_of(config, kind, name) for name in config[kind]})


def renew(config: Row, ledger: Path, files: Iterable[str | Path]) -> None:
    """Remove the ledger's files, and list in it those that are about to be written."""
    paths = [Path(file) for file in files]
    forget(config, ledger)
    for path in (ledger, *paths):
        path.parent.mkdir(parents=True, exist_ok=True)
    names = [path.relative_to(config["output_dir"]).as_posix() for path in paths]
    with atomic_path(ledger) as temporary:
        temporary.write_text(json.dumps(names))


def forget(config: Row, ledger: Path) -> None:
    """Remove the ledger, its files and the folders that this empties, but no dataset's input."""
    if not ledger.exists():
        return
    out = Path(config["output_dir"])
    inputs = {
        file.resolve() for entry in config["datasets"].values() for file in input_files(entry)
    }
    for name in map(Path, json.loads(ledger.read_text())):
        if (out / name).resolve() not in inputs:
            (out / name).unlink(missing_ok=True)
        # Other jobs may be about to write in datasets/, sweeps/ or logs/<kind>/.
        for folder in name.parents[: -3 if name.parts[0] == "logs" else -2]:
            with suppress(OSError):
                (out / folder).rmdir()
    ledger.unlink()
