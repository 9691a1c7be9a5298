"""Universal files: the functions of dataset 58, placed by the nodes of dataset 15 or 2411."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pyuff

from wavefactor.core.units import Kind, unit_kind, unit_scale
from wavefactor.io.arrays.channels import stack_channels
from wavefactor.io.limits import require_room, require_stored
from wavefactor.io.recording import Axis, ReadError, Recording
from wavefactor.io.selection import choose

_USED = _FUNCTION, _UNITS, _SYSTEMS, *_NODES = 58, 164, 18, 15, 2411
_FUNCTION_NAMES = {1: "time", 2: "autospectrum", 3: "crossspectrum", 4: "frf", 6: "coherence"}
_QUANTITIES = {8: "displacement", 9: "force", 11: "velocity", 12: "acceleration", 13: "force"}
_DIRECTIONS = dict(enumerate(["x", "y", "z", "rx", "ry", "rz"], start=1))
_ABSCISSAS: dict[int, Kind] = {17: "time", 18: "frequency"}
# Function types: powers and coherences, which have no sign; those of a response and a reference.
_UNSIGNED, _OF_BOTH_ENDS = (2, 6, 7, 9, 10, 26), (3, 4, 5, 8)
_Dataset = dict[str, Any]


def load(path: Path, name: str | None) -> Recording:
    """Read the functions of one type, quantity, direction and fixed end, one for each node."""
    datasets = _datasets(path)
    families = _families([dataset for dataset in datasets if dataset["type"] == _FUNCTION])
    signed = {key: f for key, f in families.items() if f[0]["func_type"] not in _UNSIGNED}
    options = signed if signed and name is None else families
    title, functions = choose("function of dataset 58", options, name)
    end, first = _roving_end(functions), max(functions, key=lambda function: function["num_pts"])
    ends = ("rsp", "ref") if first["func_type"] in _OF_BOTH_ENDS or end == "ref" else ("rsp",)
    notes, series = [f"The functions {title!r} were read."], []
    for function in functions:
        turns = sum(function[f"{side}_dir"] < 0 for side in ends) if title in signed else 0
        series.append((-1) ** turns * function["data"])
        if turns % 2:
            notes[1:] = ["Functions measured along a negative direction were negated."]
    nodes = [function[f"{end}_node"] for function in functions]
    across, along = _place(nodes, datasets, notes), _abscissa(first)
    is_numbered = all(nodes) and len(set(nodes)) == len(nodes)
    names = [f"node {node}" for node in nodes] if is_numbered else [f["id1"] for f in functions]
    across.names, scale = np.array(names), unit_scale(along.unit, "time")
    if scale and all(function["abscissa_spacing"] for function in functions):
        timing = scale * np.array([(f["abscissa_inc"], f["abscissa_min"]) for f in functions])
        recording = stack_channels(series, across, *timing.T)
    elif all(np.allclose(f["x"], first["x"][: f["num_pts"]], rtol=1e-4, atol=0) for f in functions):
        recording = stack_channels(series, across)
        recording.axes[1] = along
    else:
        raise ReadError("its functions are sampled differently; export those of one test")
    recording.notes += notes
    return recording


def _datasets(path: Path) -> list[_Dataset]:
    require_room(2 * path.stat().st_size)
    if not re.search(rb"-1[\s\0\x1a]*$", path.read_bytes()[-1000:]):
        raise ReadError("it is truncated: its last dataset is not closed; copy it again")
    file = pyuff.UFF(str(path))
    datasets = [file.read_sets(n) for n, kind in enumerate(file.get_set_types()) if kind in _USED]
    for function in (dataset for dataset in datasets if dataset["type"] == _FUNCTION):
        # pyuff returns whatever numbers follow, such as the zeros that pad a last line.
        count, values = function["num_pts"], function["data"]
        require_stored(count * values.itemsize, values.nbytes)
        function.update(x=function["x"][:count], data=values[:count])
    return datasets


def _roving_end(functions: list[_Dataset]) -> str:
    """In a test with a roving hammer it is the reference that moves."""
    return max(("rsp", "ref"), key=lambda end: len({f[f"{end}_node"] for f in functions}))


def _families(functions: list[_Dataset]) -> dict[str, list[_Dataset]]:
    """Functions grouped under names such as "frf-velocity-z", or "frf-velocity-z-ref1"."""
    kinds: dict[str, list[_Dataset]] = {}
    for function in functions:
        kind = _FUNCTION_NAMES.get(function["func_type"], f"type{function['func_type']}")
        quantity = _QUANTITIES.get(function["ordinate_spec_data_type"])
        words = [kind, quantity, _DIRECTIONS.get(abs(function["rsp_dir"]))]
        kinds.setdefault("-".join(filter(None, words)), []).append(function)
    families: dict[str, list[_Dataset]] = {}
    for kind, members in kinds.items():
        fixed = "rsp" if _roving_end(members) == "ref" else "ref"
        has_pairs = any(f["rsp_node"] != f["ref_node"] for f in members)
        nodes = [f"-{fixed}{f[f'{fixed}_node']}" * has_pairs for f in members]
        directions = [f"-ref{_DIRECTIONS.get(abs(f['ref_dir']), '')}" for f in members]
        varying = [own for own in (nodes, directions) if len(set(own)) > 1]
        for function, *ending in zip(members, *varying, strict=True):
            families.setdefault(kind + "".join(ending), []).append(function)
    return families


def _place(nodes: list[int], datasets: list[_Dataset], notes: list[str]) -> Axis:
    known, systems = dict[int, np.ndarray](), dict[int | None, int]()
    for dataset in datasets:
        if dataset["type"] == _SYSTEMS:
            systems |= dict(zip(dataset["cs_num"], dataset["cs_type"], strict=True))
        elif dataset["type"] in _NODES:
            rows = np.column_stack([dataset[key] for key in (*"xyz", "def_cs")])
            rows[:, 3] *= dataset["type"] == 15  # Those of 2411 are in the part's own system.
            known |= dict(zip(dataset["node_nums"], rows, strict=True))
    if not known.keys() >= set(nodes):
        return Axis("position")
    rows = np.array([known[node] for node in nodes])
    used = {system if system in systems else None for system in rows[:, 3]}
    if len(used) > 1 or systems.get(used.pop()):
        notes.append("The nodes are in several or curved coordinate systems, and were not used.")
        return Axis("position")
    per_metre = next((d["length"] for d in datasets if d["type"] == _UNITS), None)
    return Axis("position", "", rows[:, :3] / (per_metre or 1), "m" if per_metre else "")


def _abscissa(function: _Dataset) -> Axis:
    unit, code = function["abscissa_axis_units_lab"].strip(), function["abscissa_spec_data_type"]
    by_type: Kind = "time" if function["func_type"] in (0, 1, 7, 8) else "frequency"
    kind = _ABSCISSAS.get(code) or unit_kind(unit) or by_type
    standard = {17: "s", 18: "Hz", 19: "rpm", 20: "orders"}.get(code, "")
    return Axis(kind, "its headers say so", function["x"], unit if unit_kind(unit) else standard)
