"""Mode shapes for other programs: a table, and a Universal File."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from wavefactor.core.geometry import by_position
from wavefactor.core.scan import Scan
from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit
from wavefactor.report.shapes import frequency_order, peak_scaled

_NODES, _DATA_AT_NODES = 15, 55
# A structure; complex eigenvalues; three translations; of unknown kind; complex; three to a node.
_COMPLEX_MODE = (1, 3, 2, 0, 5, 3)


def shape_table(fit: Fit, scan: Scan) -> pd.DataFrame:
    """A row for each mode and point. Each shape is 1 at the point that moves most."""
    shapes, (x, y) = peak_scaled(by_position(fit.complex_shapes)), _coordinates(fit)
    points = pd.DataFrame(
        {"point": np.arange(1, len(x) + 1), "channel": scan.channels, "x_m": x, "y_m": y}
    )
    modes = fit.modes[["frequency_hz"]].copy()
    modes.insert(0, "mode", range(1, len(modes) + 1))
    modes.insert(1, "frequency_order", 1 + np.argsort(frequency_order(fit)))
    values = shapes.T.ravel().astype(np.complex64)
    return modes.merge(points, how="cross").assign(real=values.real, imaginary=values.imag)


def write_uff(fit: Fit, units: Units, path: Path) -> None:
    """The points as dataset 15, then each pole with its shape as dataset 55, by frequency.

    A scan has one direction of motion, which is written as z. A broadband row has no pole.
    """
    with path.open("w", encoding="ascii", newline="\n") as file:
        for number, records in _datasets(fit, units):
            file.write(f"{-1:6d}\n{number:6d}\n{records}{-1:6d}\n")


def _datasets(fit: Fit, units: Units) -> Iterator[tuple[int, str]]:
    x, y = _coordinates(fit)
    nodes, zeros = np.arange(1, len(x) + 1), np.zeros(len(x))
    yield _NODES, _records("%10d" * 4 + "%13.5e" * 3, nodes, zeros, zeros, zeros, x, y, zeros)
    shapes, modes = peak_scaled(by_position(fit.complex_shapes)), fit.modes
    for number, row in enumerate(frequency_order(fit), 1):
        hertz, damping, kind = modes.iloc[row][["frequency_hz", "damping_ratio", "kind"]]
        if kind == "broadband":
            continue
        pole = 2 * np.pi * hertz * (1j - damping / np.sqrt(1 - damping**2))
        title = f"{number}: {kind} at {hertz:.7g} {units.frequency}, damping ratio {damping:.4g}"
        header = [
            *(title, "wavefactor", "NONE", "NONE", "NONE"),
            ("%10d" * 6) % _COMPLEX_MODE,
            # Two integers and six reals follow: load case, mode; pole, modal A and B (unknown).
            ("%10d" * 4) % (2, 6, 1, number),
            ("%13.5e" * 6) % (pole.real, pole.imag, 0, 0, 0, 0),
        ]
        shape = shapes[:, row]
        values = _records("%10d\n" + "%13.5e" * 6, nodes, *[zeros] * 4, shape.real, shape.imag)
        yield _DATA_AT_NODES, "".join(f"{line}\n" for line in header) + values


def _records(form: str, *columns: np.ndarray) -> str:
    return f"{form}\n" * len(columns[0]) % tuple(np.column_stack(columns).ravel().tolist())


def _coordinates(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    if fit.positions.ndim == 1:
        return fit.positions, np.zeros(len(fit.positions))
    x, y = fit.positions.reshape(-1, 2).T
    return x, y
