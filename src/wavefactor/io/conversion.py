"""What a caller gives to a public function, as a checked Scan."""

from dataclasses import replace
from typing import Any

from wavefactor.core import checks
from wavefactor.core.points import along_line, in_plane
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
    """Y may be an array, a Scan, a DataArray or a DataFrame. A given axis overrules Y's own.

    With `single_field`, two axes of which neither is marked as time are x by y, and an axis of
    one time is added. The result's `points` are None, or (n, 2) and on no line.
    """
    scan = Y if isinstance(Y, Scan) else from_labelled(Y, single_field) or Scan(Y)
    values = checks.wavefield(scan.values, takes_planes or single_field)
    if single_field and values.ndim == 2 and scan.dt is None and scan.frequencies is None:
        scan, values = replace(scan, positions=None, channels=None), values[..., None]
    scan = _placed(replace(scan, values=values), dx, positions, points)
    if scan.points is not None and not takes_planes:
        raise ValueError("the sensors lie on no straight line; give their positions along one")
    if not isinstance(dt, _Default):
        scan = replace(scan, dt=checks.time_step(dt))
    if (frequencies := scan.frequencies if frequencies is None else frequencies) is not None:
        frequencies = checks.coordinates("frequencies", frequencies, values.shape[-1], "column")
    return replace(scan, frequencies=frequencies)


def _placed(scan: Scan, dx: Any, positions: Any, points: Any) -> Scan:
    is_plane, count = scan.values.ndim == 3, len(scan.values)
    if positions is not None and points is not None:
        raise ValueError("give positions for a line or points for a plane, but not both")
    if not isinstance(dx, _Default):
        dx, dy = checks.plane_steps(dx) if is_plane else (checks.step("dx", dx), None)
        scan = replace(scan, dx=dx, dy=dy, positions=None, points=None)
    is_given = positions is not None or points is not None
    if not is_given:
        positions, points = scan.positions, scan.points
    if is_plane and (positions is not None or points is not None):
        name = "positions is for a line" if points is None else "points is for a list"
        raise ValueError(f"{name} of sensors; for a plane stored as a grid give dx=(dx, dy)")
    if points is not None:
        points = checks.points(points, count)
        positions, scan = along_line(points), replace(scan, dx=None)
        points = in_plane(points) if positions is None else None
    if points is not None and points.shape[1] == 3:
        if is_given:
            raise ValueError("points must lie in one plane; give (x, y) on the unrolled surface")
        points = None
    if positions is not None:
        positions = checks.coordinates("positions", positions, count, "row")
    return replace(scan, positions=positions, points=points)
