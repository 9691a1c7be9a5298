"""An object from a user's own Python file."""

import runpy
from pathlib import Path
from typing import Any


def load_object(address: str) -> Any:
    """What `file.py:name` names. The file is run as a module, and leaves no cache behind."""
    file, _, name = address.rpartition(":")
    if not Path(file).is_file():
        raise ValueError(f"{address!r} names no file; write it as my_file.py:name")
    try:
        names = runpy.run_path(file, run_name=Path(file).stem)
    except Exception as error:
        raise ValueError(f"{file} does not run ({type(error).__name__}: {error})") from error
    if name not in names:
        raise ValueError(f"{file} defines no {name!r}; check the name after the colon")
    return names[name]
