"""Universal files: the functions of dataset 58, placed by the nodes of dataset 15 or 2411."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pyuff

from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.axes.geometry import line_axis
from wavefactor.io.axes.labels import unit_kind
from wavefactor.io.limits import require_room, require_stored
from wavefactor.io.recording import Axis, Kind, ReadError, Recording
from wavefactor.io.selection import choose

_FUNCTION, _UNITS, _NODES = 58, 164, (15, 2411)
_FUNCTION_NAMES = {1: "time", 2: "autospectrum", 3: "crossspectrum", 4: "frf", 6: "coherence"}
_QUANTITIES = {8: "displacement", 9: "force", 11: "velocity", 12: "acceleration", 13: "force"}
_DIRECTIONS = dict(enumerate(["x", "y", "z", "rx", "ry", "rz"], start=1))
_ABSCISSAS: dict[int, Kind] = {17: "time", 18: "frequency"}
_Dataset = dict[str, Any]


def load(path: Path, name: str | None) -> Recording:
    """Read the functions of one type, quantity and direction, one for each node."""
    size = path.stat().st_size
    require_room(2 * size)
    if not re.search(rb"-1\s*$", path.read_bytes()[-200:]):
        raise ReadError("it is truncated: its last dataset is not closed; copy it again")
    file = pyuff.UFF(str(path))
    datasets = []
    for number, kind in enumerate(file.get_set_types()):
        if kind == _FUNCTION:
            # pyuff builds an abscissa of the declared length, whatever data follow.
            points = file.read_sets(number, header_only=True)["num_pts"]
            require_stored(points * np.dtype(np.float32).itemsize, size)
        if kind in (_FUNCTION, _UNITS, *_NODES):
            datasets.append(file.read_sets(number))
    title, functions = choose("function of dataset 58", _families(datasets), name)
    notes = [f"The functions {title!r} were read."]
    longest = max(functions, key=lambda function: len(function["x"]))
    for function in functions:
        if not np.allclose(function["x"], longest["x"][: len(function["x"])], rtol=1e-4, atol=0):
            raise ReadError("its functions are sampled differently; export those of one test")
    # In a test with a roving hammer it is the reference that moves.
    roving = len({function["rsp_node"] for function in functions}) == 1 < len(functions)
    end = "ref" if roving else "rsp"
    nodes = [function[f"{end}_node"] for function in functions]
    across = _place(nodes, datasets, notes)
    across.names = np.array([f"node {node}" for node in nodes])
    if any(function[f"{end}_dir"] < 0 for function in functions):
        notes.append("Functions measured along a negative direction were negated.")
    series = [-f["data"] if f[f"{end}_dir"] < 0 else f["data"] for f in functions]
    recording = stack_channels(series, across)
    recording.axes[1] = _abscissa(longest)
    recording.notes += notes
    return recording


def _families(datasets: list[_Dataset]) -> dict[str, list[_Dataset]]:
    """Functions grouped under names such as "frf-velocity-z"."""
    functions = [dataset for dataset in datasets if dataset["type"] == _FUNCTION]
    both_ends_vary = all(len({f[key] for f in functions}) > 1 for key in ("rsp_node", "ref_node"))
    pairs_differ = any(f["rsp_node"] != f["ref_node"] for f in functions)
    families = defaultdict(list)
    for function in functions:
        words = [
            _FUNCTION_NAMES.get(function["func_type"], f"type{function['func_type']}"),
            _QUANTITIES.get(function["ordinate_spec_data_type"]),
            _DIRECTIONS.get(abs(function["rsp_dir"])),
            f"ref{function['ref_node']}" if both_ends_vary and pairs_differ else None,
        ]
        families["-".join(filter(None, words))].append(function)
    return families


def _place(nodes: list[int], datasets: list[_Dataset], notes: list[str]) -> Axis:
    points = {
        int(node): point
        for dataset in datasets
        if dataset["type"] in _NODES
        for node, *point in zip(*(dataset[key] for key in ("node_nums", *"xyz")), strict=True)
    }
    if not points.keys() >= set(nodes):
        return Axis("position")
    per_metre = next((d["length"] for d in datasets if d["type"] == _UNITS), None)
    coordinates = np.array([points[node] for node in nodes]) / (per_metre or 1)
    return line_axis(coordinates, "m" if per_metre else "", notes)


def _abscissa(function: _Dataset) -> Axis:
    unit = function["abscissa_axis_units_lab"].strip()
    by_type: Kind = "time" if function["func_type"] in (0, 1) else "frequency"
    kind = _ABSCISSAS.get(function["abscissa_spec_data_type"]) or unit_kind(unit) or by_type
    return Axis(
        kind, "the functions' headers say so", function["x"], unit if unit_kind(unit) else ""
    )
