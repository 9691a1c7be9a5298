"""Find a package's parts by file, so that a new one needs no registration."""

from pathlib import Path


def modules_defining(function: str, folder: Path) -> tuple[str, ...]:
    """The modules of `folder` that define this function. They are read, and not imported."""
    definition = f"\ndef {function}(".encode()
    files = sorted(folder.glob("*.py"))
    return tuple(file.stem for file in files if definition in b"\n" + file.read_bytes())
