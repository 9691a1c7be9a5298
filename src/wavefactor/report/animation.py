"""One cycle of each mode shape, as a picture that moves with no script: an SVG or a GIF."""

import io

import numpy as np
from matplotlib import colormaps
from PIL import Image
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree

from wavefactor.core.geometry import point_spacing
from wavefactor.core.style import BLUE, DIVERGING_COLOURMAP
from wavefactor.report.shapes import peak_scaled

_FRAMES, _CYCLE_SECONDS = 16, 1.6
_WIDTH, _HEIGHT, _MARGIN = 600, 260, 24
_MOST_MARKED_SENSORS, _MOST_NUMBERED_SENSORS = 64, 16
_PIXELS = 120
# The last two colours of a GIF's palette.
_SENSOR, _OUTSIDE = 64, 65
_MOST_DOTTED_POINTS = 300


def animations(shapes: np.ndarray, positions: np.ndarray, placed: bool) -> tuple[list[bytes], str]:
    """A picture for each column of `shapes`, points by modes, and the pictures' image format.

    Unless they are `placed`, a few sensors are not taken to lie on a line, and each gets a bar.
    """
    shapes = peak_scaled(shapes)
    if positions.ndim == 1:
        is_joined = placed or len(shapes) > _MOST_MARKED_SENSORS
        return [_line(shape, positions, is_joined) for shape in shapes.T], "svg+xml"
    grid = _rectangle if positions.ndim == 3 else _triangulated
    fields, dots, aspect = grid(shapes, positions)
    return [_colours(field, dots, aspect) for field in np.moveaxis(fields, -1, 0)], "gif"


def _cycle(shape: np.ndarray) -> np.ndarray:
    """The motion at each frame, from the instant at which it is largest."""
    return np.multiply.outer(np.exp(2j * np.pi * np.arange(_FRAMES) / _FRAMES), shape).real


def _line(shape: np.ndarray, positions: np.ndarray, is_joined: bool) -> bytes:
    order = np.argsort(positions)[:: -(-len(shape) // _WIDTH)]
    x = _MARGIN + (_WIDTH - 2 * _MARGIN) * (positions[order] - positions.min()) / (
        np.ptp(positions) or 1
    )
    middle = _HEIGHT // 2
    paths = [
        "M" + " ".join(f"{a:.0f},{b:.0f}" for a, b in zip(x, y, strict=True))
        if is_joined
        else "".join(f"M{a:.0f},{middle}V{b:.0f}" for a, b in zip(x, y, strict=True))
        for y in middle - (middle - _MARGIN) * _cycle(shape[order])
    ]
    marker = "url(#dot)" if is_joined and len(x) <= _MOST_MARKED_SENSORS else "none"
    width = 3 if is_joined else min(0.6 * _WIDTH / len(x), 30)
    numbers = enumerate(x, 1) if not is_joined and len(x) <= _MOST_NUMBERED_SENSORS else ()
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<marker id="dot" overflow="visible"><circle r="1.8" fill="{BLUE}"/></marker>'
        f'<g fill="none" stroke-width="{width:.1f}">'
        f'<path d="M0,{middle}H{_WIDTH}" stroke="#999" stroke-width="1"/>'
        f'<path d="{paths[0]}" stroke="#ccc"/>'
        f'<path d="{paths[0]}" stroke="{BLUE}" style="marker:{marker}">'
        f'<animate attributeName="d" dur="{_CYCLE_SECONDS}s" repeatCount="indefinite" '
        f'values="{";".join([*paths, paths[0]])}"/></path></g>'
        '<g font-family="sans-serif" font-size="22" text-anchor="middle" fill="#555">'
        + "".join(f'<text x="{a:.0f}" y="{_HEIGHT - 2}">{number}</text>' for number, a in numbers)
        + "</g></svg>"
    ).encode()


def _rectangle(shapes: np.ndarray, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The shapes as (x, y, mode), the pixels to dot, and the picture's height over its width."""
    fields = shapes.reshape(*positions.shape[:2], -1)
    width, height = np.ptp(positions, axis=(0, 1))
    return fields, np.empty((2, 0), int), height / width if width and height else 1.0


def _triangulated(shapes: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The same for scattered points. Far from any of them, as in a hole, the shapes are NaN."""
    points = points - points.min(axis=0)
    step = points.max() / (_PIXELS - 1)
    dots = np.rint(points / step).astype(int).T
    pixels = step * np.moveaxis(np.indices(dots.max(axis=1) + 1), 0, -1)
    fields = LinearNDInterpolator(points, shapes)(pixels)
    fields[KDTree(points).query(pixels)[0] > 2 * point_spacing(points)] = np.nan
    dotted = dots if len(points) <= _MOST_DOTTED_POINTS else dots[:, :0]
    return fields, dotted, fields.shape[1] / fields.shape[0]


def _colours(field: np.ndarray, dots: np.ndarray, aspect: float) -> bytes:
    pixels = np.clip(max(field.shape), _PIXELS, 2 * _PIXELS)
    size = [max(round(pixels * side / max(aspect, 1)), 8) for side in (1, aspect)]
    ramp = colormaps[DIVERGING_COLOURMAP](np.linspace(0, 1, _SENSOR), bytes=True)[:, :3]
    palette = ramp.tobytes() + bytes([0, 0, 0, 255, 255, 255])
    frames = []
    for motion in _cycle(field):
        levels = np.nan_to_num(np.rint((motion + 1) / 2 * (_SENSOR - 1)), nan=_OUTSIDE)
        levels[*dots] = _SENSOR
        frame = Image.fromarray(levels.astype(np.uint8).T[::-1])
        frame.putpalette(palette)
        frames.append(frame.resize((size[0], size[1]), Image.Resampling.NEAREST))
    picture = io.BytesIO()
    frames[0].save(
        picture,
        "GIF",
        save_all=True,
        append_images=frames[1:],
        duration=1000 * _CYCLE_SECONDS / _FRAMES,
        loop=0,
        optimize=False,
    )
    return picture.getvalue()
