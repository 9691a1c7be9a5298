"""Write results whole or not at all, and never over the input."""

import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

import pandas as pd

from wavefactor.core.atomic import atomic_path
from wavefactor.report.spreadsheet import as_text_cell


def claim_folder(folder: Path, names: Iterable[str], sources: Sequence[Path]) -> None:
    """Make the folder, and raise now if these files could not be written to it later."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise ValueError(f"cannot write to {folder} ({cause}); choose another --out") from error
    for path in (folder / name for name in names):
        if path.is_dir():
            raise ValueError(f"cannot write {path}, which is a folder; choose another --out")
        if path.exists() and any(map(path.samefile, sources)):
            raise ValueError(f"{path} would overwrite the input; choose another --out")


def write_files(folder: Path, files: Mapping[str, pd.DataFrame | Callable[[Path], object]]) -> None:
    """Replace none of the files until all are written, so that a failure mixes no two runs."""
    with ExitStack() as stack:
        for name, content in files.items():
            temporary = stack.enter_context(atomic_path(folder / name))
            if isinstance(content, pd.DataFrame):
                table = content.rename(columns=as_text_cell)
                text = table.select_dtypes(exclude="number")
                table[text.columns] = text.map(as_text_cell)
                table.to_csv(temporary, index=False, lineterminator="\n", errors="replace")
            else:
                content(temporary)
