"""What a caller gives to a public function, as a checked Scan."""

from dataclasses import replace
from typing import Any

from wavefactor.core import checks
from wavefactor.core.scan import Scan


class _Default(float):
    """Tells a step that was left out from one that was given as 1."""


#: The default of `dx` and `dt`: the scan's own, or else 1.
UNIT: float = _Default(1.0)


def as_scan(
    Y: Any,
    dx: Any = UNIT,
    dt: Any = UNIT,
    positions: Any = None,
    frequencies: Any = None,
    takes_planes: bool = False,
) -> Scan:
    """An axis that is given overrules the one that Y brings."""
    scan = Y if isinstance(Y, Scan) else Scan(Y)
    values = checks.wavefield(scan.values, takes_planes)
    scan = replace(scan, values=values)
    if not isinstance(dx, _Default):
        dx, dy = checks.plane_steps(dx) if values.ndim == 3 else (checks.step("dx", dx), None)
        scan = replace(scan, dx=dx, dy=dy, positions=None)
    if not isinstance(dt, _Default):
        scan = replace(scan, dt=checks.step("dt", dt))
    if (positions := scan.positions if positions is None else positions) is not None:
        if values.ndim == 3:
            raise ValueError("positions is for a line of sensors; for a plane give dx=(dx, dy)")
        positions = checks.coordinates("positions", positions, len(values), "row")
    if (frequencies := scan.frequencies if frequencies is None else frequencies) is not None:
        frequencies = checks.coordinates("frequencies", frequencies, values.shape[-1], "column")
    return replace(scan, positions=positions, frequencies=frequencies)
