"""HDF5, with MATLAB's version 7.3. NetCDF-4 and interrogators' files go to their own libraries."""

import re
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.variable import Variable, as_text
from wavefactor.io.limits import require_room
from wavefactor.io.recording import ReadError, Recording

_LONGEST_MATLAB_TEXT = 100
_OPEN_DATASET_BYTES = 1000
# Locks fail on the network drives where measurements are often kept.
_open = partial(h5py.File, mode="r", locking=False)
_NETCDF = {
    "_NCProperties",
    "_Netcdf4Dimid",
    "scale_factor",
    "add_offset",
    "_FillValue",
    "missing_value",
}
# Importing DASCore takes seconds, so it is asked only about files that use a name of its formats.
_FIBRE = re.compile(
    r"NumberOfLoci|acoustic_bandwidth_end|cableSpec|OpticalChannelNumber|ProcessingServer|d?DAS"
    r"|DasMetadata|AmpliPower|NEUBRESCOPE.*|DataUnitLabel|DistanceSignal|fib(er|re).?(length|from).*"
    r"|freq_offset_abs",
    re.IGNORECASE,
)


def load(path: Path, name: str | None) -> Recording:
    """Read one dataset, with the axes stored beside it."""
    with _open(path) as file:
        nodes: list[Any] = [file]
        file.visititems(lambda _, node: nodes.append(node))
        words = {word for node in nodes for word in (node.name.rpartition("/")[2], *node.attrs)}
        stored = [node for node in nodes if isinstance(node, h5py.Dataset) and _holds_data(node)]
        if "MATLAB_class" in words:
            return assemble([v for dataset in stored for v in _from_matlab(dataset)], name)
        largest = max(stored, key=lambda dataset: dataset.size, default=file).name
        names = [dataset.name for dataset in stored]
    # A patch is asked for by its number, and the interrogator's own array by its name.
    is_main = not name or largest.endswith("/" + name.lstrip("/"))
    if any(map(_FIBRE.fullmatch, words)) and (is_main or str(name).isdigit()):
        fibre = import_module("wavefactor.io.formats.fibre")
        if fibre.format_of(path):
            return fibre.load(path, None if is_main else name)
    if words & _NETCDF:
        return import_module("wavefactor.io.formats.netcdf").load(path, name)
    with _open(path) as file:
        return assemble([_from_dataset(file[key]) for key in names], name)


def _holds_data(dataset: h5py.Dataset) -> bool:
    return not (
        dataset.shape is None or dataset.name.startswith("/#") or "MATLAB_empty" in dataset.attrs
    )


def _from_dataset(dataset: h5py.Dataset) -> Variable:
    inherited, group = _attributes(dataset), dataset
    units = [
        as_text(value)
        for key, value in inherited.items()
        if key.lower() in ("unit", "units", "uom")
    ]
    while group.name != "/":
        group = group.parent
        inherited = _attributes(group) | inherited
    # DASCore's own files flag their times, and keep the other units with the group.
    if inherited.get("is_datetime64") or inherited.get("is_timedelta64"):
        units = ["ns"]
    units.append(
        as_text(inherited.get(f"_attrs_{dataset.name.rpartition('_coord_')[2]}_units", ""))
    )
    dimensions = as_text(
        next((inherited[key] for key in ("Dimensions", "_dims", "dims") if key in inherited), "")
    ).split(",")
    if {"DIMENSION_LIST", "DIMENSION_LABELS"} & set(dataset.attrs):
        dimensions = [axis[0].name if len(axis) else axis.label for axis in dataset.dims]
    return Variable(
        dataset.name.lstrip("/"),
        dataset.shape,
        _dtype(dataset),
        lambda: _fetch(dataset),
        unit=units[0].removeprefix("1 "),
        dimensions=tuple(dimensions) if len(dimensions) == dataset.ndim and any(dimensions) else (),
        attributes=inherited,
    )


def _from_matlab(dataset: h5py.Dataset, name: str = "") -> list[Variable]:
    name = name or dataset.name.lstrip("/").replace("/", ".")
    kind = as_text(dataset.attrs.get("MATLAB_class", ""))
    if kind == "char":
        codes = dataset[()].ravel() if dataset.size < _LONGEST_MATLAB_TEXT else []
        return [Variable.in_memory(name, "".join(map(chr, codes)))]
    if kind == "cell":
        require_room(_OPEN_DATASET_BYTES, dataset.shape)
        cells = [dataset.file[reference] for reference in _fetch(dataset).ravel()]
        return [
            variable
            for number, cell in enumerate(cells, start=1)
            if isinstance(cell, h5py.Dataset) and "MATLAB_empty" not in cell.attrs
            for variable in _from_matlab(cell, f"{name}{{{number}}}")
        ]
    if "MATLAB_object_decode" in dataset.attrs:
        return []
    # MATLAB stores columns first, so h5py sees every array transposed.
    return [Variable(name, dataset.shape[::-1], _dtype(dataset), lambda: _fetch(dataset).T)]


def _attributes(node: Any) -> dict[str, Any]:
    # These two tie dimensions together by reference, and hold no values.
    return {key: node.attrs[key] for key in node.attrs if not key.endswith("_LIST")}


def _dtype(dataset: h5py.Dataset) -> np.dtype:
    if [name.lower() for name in dataset.dtype.names or ()] in (["real", "imag"], ["re", "im"]):
        return np.result_type(dataset.dtype[0], np.complex64)
    return np.dtype("S64") if h5py.check_string_dtype(dataset.dtype) else dataset.dtype


def _fetch(dataset: h5py.Dataset) -> np.ndarray:
    require_room(dataset.dtype.itemsize, dataset.shape)
    if dataset.size > 3 and dataset.id.get_storage_size() == 0 and not dataset.is_virtual:
        raise ReadError(f"{dataset.name!r} was declared but never written; save the file again")
    values = np.asarray(dataset[()])
    if values.dtype.names and _dtype(dataset).kind == "c":
        real, imaginary = values.dtype.names
        require_room(_dtype(dataset).itemsize, values.shape)
        joined = values[real].astype(_dtype(dataset))
        joined.imag = values[imaginary]
        return joined
    return values
