"""What a caller gives, an array, a Scan, a DataArray or a DataFrame, as a checked Scan."""

from dataclasses import replace
from typing import Any

from wavefactor.core import checks
from wavefactor.core.scan import Scan
from wavefactor.io.labelled import from_labelled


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
    *,
    points: Any = None,
    single_field: bool = False,
) -> Scan:
    """A given axis overrules Y's own. With `single_field`, two untimed axes become (x, y, 1)."""
    scan = Y if isinstance(Y, Scan) else from_labelled(Y, single_field) or Scan(Y)
    values = checks.wavefield(scan.values, takes_planes or single_field)
    if single_field and values.ndim == 2 and scan.dt is None and scan.frequencies is None:
        scan, values = replace(scan, positions=None, channels=None), values[..., None]
    scan = replace(scan, values=values)
    if not isinstance(dx, _Default):
        dx, dy = checks.plane_steps(dx) if values.ndim == 3 else (checks.step("dx", dx), None)
        scan = replace(scan, dx=dx, dy=dy, positions=None, points=None)
    if (scan := checks.placed(scan, positions, points)).points is not None and not takes_planes:
        raise ValueError("the sensors lie on no straight line; give their positions along one")
    if (frequencies := scan.frequencies if frequencies is None else frequencies) is not None:
        frequencies = checks.coordinates("frequencies", frequencies, values.shape[-1], "column")
    dt = scan.dt if isinstance(dt, _Default) else checks.time_step(dt)
    return replace(scan, dt=dt, frequencies=frequencies)
