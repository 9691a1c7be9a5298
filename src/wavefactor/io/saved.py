"""A fit as one .npz file of plain arrays."""

import os
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pandas as pd

from wavefactor import checks
from wavefactor.analysis.noise import Noise
from wavefactor.fit import Fit
from wavefactor.io.atomic import atomic_path
from wavefactor.layout import Layout, Plane, by_position
from wavefactor.solver.solution import Status

FORMAT_VERSION = 1

_HISTORY = ("iteration", "objective", "polar", "n_columns")
_NUMBERS = ("objective", "gap", "polar", "gamma", "lam", "dt")
#: Each entry's kinds of dtype, and its axes. Axes of one name have one length.
_ENTRIES: dict[str, tuple[str, tuple[str, ...]]] = {
    "D": ("fc", ("positions", "columns")),
    "X": ("fc", ("times", "columns")),
    "k": ("f", ("columns",)),
    "coefficients": ("fc", ("basis", "columns")),
    "coverage": ("f", ("positions",)),
    "positions": ("f", ("positions", "dimensions")),
    "dx": ("f", ("dimensions",)),
    "boundary": ("U", ("dimensions",)),
    "status": ("U", ()),
    **dict.fromkeys((*_NUMBERS, "noise_level"), ("f", ())),
    "noise": ("f", ("noise figures",)),
    **{f"history_{name}": ("if", ("passes",)) for name in _HISTORY},
}
# What NumPy and zipfile raise, between them, on bytes that are no sound archive.
_READ_FAULTS = (
    ValueError,
    EOFError,
    OSError,
    RuntimeError,
    zipfile.BadZipFile,
    zlib.error,
)


def save(fit: Fit, path: str | os.PathLike[str]) -> None:
    entries: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "D": by_position(fit.D),
        "X": fit.X,
        "k": fit.k,
        "coefficients": fit._coefficients,
        "coverage": fit._coverage,
        "positions": fit.positions.reshape(len(fit._coverage), -1),
        "dx": fit._layout.steps,
        "boundary": [fit._layout.boundary] * len(fit._layout.steps),
        "status": fit.status,
        "noise_level": np.nan if fit.noise_level is None else fit.noise_level,
        "noise": fit._noise,
        **{name: getattr(fit, name) for name in _NUMBERS},
        **{f"history_{name}": fit.history[name].to_numpy() for name in _HISTORY},
    }
    if Path(path).is_dir() or not Path(path).parent.is_dir():
        raise ValueError(f"cannot save to {path}: name a file in a folder that exists")
    # Given a name and not a stream, NumPy would append ".npz" to it.
    with atomic_path(path) as temporary, temporary.open("wb") as stream:
        np.savez(stream, **entries)


def load(path: str | os.PathLike[str]) -> Fit:
    """The fit that `Fit.save` wrote to `path`.

    Raises
    ------
    ValueError
        If the file is missing, damaged, no saved fit, or of a newer format.
    """
    if not Path(path).is_file():
        raise ValueError(f"{path} is not a file; give the path that the fit was saved to")
    try:
        with zipfile.ZipFile(path) as container:
            if (name := container.testzip()) is not None:
                raise ValueError(f"the checksum of {name} is wrong")
        with np.load(path, allow_pickle=False) as archive:
            version = _entry(archive, "format_version", "i", 0)
            if version <= FORMAT_VERSION:
                return _as_fit(_checked_entries(archive))
    except _READ_FAULTS as error:
        raise ValueError(
            f"{path} is damaged or is no saved fit ({error}); fit the data and save it again"
        ) from error
    raise ValueError(
        f"{path} has format version {version}, and this wavefactor reads up to {FORMAT_VERSION}; "
        "upgrade wavefactor"
    )


def _entry(archive: Mapping[str, Any], name: str, kinds: str, ndim: int) -> np.ndarray:
    if name not in archive:
        raise ValueError(f"it has no {name}")
    entry = np.asarray(archive[name])
    if entry.dtype.kind not in kinds or entry.ndim != ndim:
        raise ValueError(f"its {name} is {entry.dtype} of shape {entry.shape}")
    return entry


def _checked_entries(archive: Mapping[str, Any]) -> dict[str, np.ndarray]:
    entries, lengths = {}, {"noise figures": len(Noise._fields)}
    for name, (kinds, axes) in _ENTRIES.items():
        entries[name] = entry = _entry(archive, name, kinds, len(axes))
        for axis, length in zip(axes, entry.shape, strict=True):
            if lengths.setdefault(axis, length) != length:
                raise ValueError(f"its {name} has {length} {axis}, not {lengths[axis]}")
    return entries


def _as_layout(boundary: str, positions: np.ndarray, steps: list[float]) -> Layout:
    if len(steps) == 1:
        return Layout(boundary, positions[:, 0], steps[0])
    return Plane.with_steps(tuple(len(np.unique(axis)) for axis in positions.T), boundary, steps)


def _as_fit(entries: dict[str, np.ndarray]) -> Fit:
    numbers: dict[str, Any] = {name: float(entries[name]) for name in _NUMBERS}
    noise_level = float(entries["noise_level"])
    layout = _as_layout(str(entries["boundary"][0]), entries["positions"], entries["dx"].tolist())
    return Fit(
        D=entries["D"].reshape(*layout.shape, len(entries["k"])),
        X=entries["X"],
        k=entries["k"],
        status=checks.choice("status", str(entries["status"]), get_args(Status)),
        noise_level=None if np.isnan(noise_level) else noise_level,
        history=pd.DataFrame({name: entries[f"history_{name}"] for name in _HISTORY}),
        _layout=layout,
        _coefficients=entries["coefficients"],
        _coverage=entries["coverage"],
        _noise=Noise(*entries["noise"].tolist()),
        **numbers,
    )
