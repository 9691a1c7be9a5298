"""Images as fields: a page of a TIFF stack, or a file, for each time."""

import re
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, ImageSequence

from wavefactor.core.units import unit_scale
from wavefactor.io.limits import require_room
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import refuse_name

_DESCRIPTION, _X_RESOLUTION, _Y_RESOLUTION = 270, 282, 283


def load(path: Path, name: str | None) -> Recording:
    """Read times by rows by columns, where x runs along a row."""
    refuse_name(name)
    notes = ["x counts the image's columns from the left, and y its rows from the top."]
    with Image.open(path, formats=("TIFF", "PNG", "JPEG", "BMP")) as image:
        tags = dict(getattr(image, "tag_v2", {}))
        if not (is_grey := image.mode in ("L", "I", "F") or image.mode.startswith("I;16")):
            notes.append("Colours were turned into brightness, which misreads a colour map.")
        shape = (getattr(image, "n_frames", 1), *image.size)
        require_room(2 * (1 if image.mode == "L" else 4), shape)  # As read, and stacked.
        pages = map(ImageOps.exif_transpose, ImageSequence.Iterator(image))
        frames = [np.asarray(page if is_grey else page.convert("F")) for page in pages]
    # Dots per inch are a printer's, but ImageJ records the true scales.
    imagej = dict(re.findall(r"^(\w+)=(.*)$", str(tags.get(_DESCRIPTION, "")), re.MULTILINE))
    if "channels" in imagej or {"slices", "frames"} <= set(imagej):
        raise ReadError("it is a hyperstack; save one channel and one slice over time")
    if len({frame.shape for frame in frames}) > 1 or int(imagej.get("images", 0)) > len(frames):
        raise ReadError("its pages differ in size or are not all listed; save it as a plain stack")
    axes = [Axis("time", "each image is a time"), Axis("position"), Axis("position", is_x=True)]
    recording = Recording(np.stack(frames), axes, notes=notes)
    if metres := unit_scale(imagej.get("unit", "").replace("\\u00B5", "µ"), "position"):
        steps = (metres / float(tags.get(tag, 1)) for tag in (_X_RESOLUTION, _Y_RESOLUTION))
        recording.dx, recording.dy = steps
    seconds = unit_scale(imagej.get("tunit", "s"), "time") or 0
    recording.dt = float(imagej.get("finterval", 0)) * seconds or None
    return recording
