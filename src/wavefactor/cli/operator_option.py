"""An operator as it is written on the command line and in the config."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wavefactor.operators import Operator

FORMS = "beam:LEFT-RIGHT, a .npz or .mat file with K and M, or FILE.py:NAME"


def operator_file(text: str) -> Path | None:
    """The file that it is read from, if any."""
    if text.startswith("beam:"):
        return None
    file = text.rpartition(":")[0]
    return Path(file if file.endswith(".py") else text)


def operator_from(text: str) -> Operator:
    from wavefactor import operators
    from wavefactor.core.user_code import load_object

    if (file := operator_file(text)) is None:
        left, _, right = text.removeprefix("beam:").partition("-")
        return operators.beam(left, right)
    if not file.is_file() or text.endswith(".py"):
        raise ValueError(f"the operator {text!r} is not known; give {FORMS}")
    if file.suffix == ".py":
        found = load_object(text)
        return found() if isinstance(found, type) else found
    arrays = _arrays(file)
    if "K" not in arrays:
        raise ValueError(f"{file} has no K; save the stiffness as K, and any mass as M")
    order: Any = 2.0 if "order" not in arrays else arrays["order"].item()
    return operators.matrix(
        arrays["K"], arrays.get("M"), order=int(order) if order in (2, 4) else order
    )


def _arrays(file: Path) -> dict[str, Any]:
    import zipfile

    import numpy as np
    from scipy.io import loadmat

    names = ("K", "M", "order")
    try:
        if not zipfile.is_zipfile(file):
            return loadmat(file, variable_names=names, appendmat=False)
        with np.load(file) as archive:
            return {name: archive[name] for name in names if name in archive}
    # SciPy raises many kinds of error for a file that is not MATLAB's.
    except Exception as error:
        raise ValueError(
            f"cannot read {file} ({error}); save K and M as dense arrays in a .npz file, "
            "or in a .mat file of version 7 or earlier"
        ) from error
