"""HDF5, with MATLAB's version 7.3. NetCDF-4 and interrogators' files go to their own libraries."""

import re
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from wavefactor.core.units import unit_kind
from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.variable import Variable, as_text
from wavefactor.io.limits import require_room
from wavefactor.io.recording import ReadError, Recording

_LONGEST_MATLAB_TEXT, _OPEN_DATASET_BYTES = 100, 1000
# Locks fail on the network drives where measurements are often kept.
_open = partial(h5py.File, mode="r", locking=False)
_NETCDF = {"_Netcdf4Dimid", "scale_factor", "add_offset", "_FillValue", "missing_value"}
# Importing DASCore takes seconds, so it is asked only about files that use a name of its formats.
_FIBRE = re.compile(
    r"(?i)NumberOfLoci|acoustic_bandwidth_end|cableSpec|OpticalChannelNumber|ProcessingServer|d?DAS"
    r"|DasMetadata|AmpliPower|NEUBRESCOPE.*|DataUnitLabel|DistanceSignal|fib(er|re).?(length|from).*"
)


def load(path: Path, name: str | None) -> Recording:
    """Read one dataset, with the axes stored beside it."""
    with _open(path) as file:
        nodes: list[Any] = [file]
        file.visititems(lambda _, node: nodes.append(node))
        words = {word for node in nodes for word in (node.name.rpartition("/")[2], *node.attrs)}
        stored = [node for node in nodes if _holds_data(node) and not node.name.startswith("/#")]
        if "MATLAB_class" in words:
            return assemble([v for dataset in stored for v in _from_matlab(dataset)], name)
        sizes = {dataset.name: dataset.size for dataset in stored}
    # A patch is asked for by its number, and the interrogator's own array by its name.
    is_main = not name or max(sizes, key=sizes.__getitem__, default="").endswith(name)
    if any(map(_FIBRE.fullmatch, words)) and (is_main or str(name).isdigit()):
        fibre = import_module("wavefactor.io.formats.fibre")
        if fibre.format_of(path):
            return fibre.load(path, None if is_main else name)
    if words & _NETCDF:
        return import_module("wavefactor.io.formats.netcdf").load(path, name)
    with _open(path) as file:
        return assemble([_from_dataset(file[key]) for key in sizes], name)


def _holds_data(node: Any) -> bool:
    return getattr(node, "shape", None) is not None and "MATLAB_empty" not in node.attrs


def _from_dataset(dataset: h5py.Dataset) -> Variable:
    stated, group = _attributes(dataset), dataset
    units = [value for key, value in stated.items() if key.lower() in ("unit", "units", "uom")]
    while group.name != "/":
        group = group.parent
        stated = _attributes(group) | stated
    if dataset.name.endswith("/_coord_distance"):
        # DASCore's own files pickle this unit. It is sought as text, since a pickle can run code.
        texts = re.findall(r"\nV(.+)", as_text(stated.get("_attrs_coords", "")))
        units += [stated.get("_attrs_distance_units"), *texts]
        units = [unit for unit in units if unit_kind(as_text(unit)) == "position"]
    unit = "ns" if stated.get("is_datetime64") or stated.get("is_timedelta64") else units[:1]
    declared = [stated[key] for key in ("Dimensions", "_dims", "dims") if key in stated]
    axes = tuple(as_text(declared[:1]).split(","))
    if {"DIMENSION_LIST", "DIMENSION_LABELS"} & set(dataset.attrs):
        axes = tuple(axis[0].name if len(axis) else axis.label for axis in dataset.dims)
    axes = axes if len(axes) == dataset.ndim and any(axes) else ()
    name, fetch = dataset.name.lstrip("/"), partial(_fetch, dataset)
    return Variable(name, dataset.shape, _dtype(dataset), fetch, as_text(unit), axes, stated)


def _from_matlab(dataset: h5py.Dataset, name: str = "") -> list[Variable]:
    name = name or dataset.name.lstrip("/").replace("/", ".")
    kind = as_text(dataset.attrs.get("MATLAB_class", ""))
    if kind == "char":
        codes = dataset[()].ravel() if dataset.size < _LONGEST_MATLAB_TEXT else []
        return [Variable.in_memory(name, "".join(map(chr, codes)))]
    if kind == "cell":
        require_room(_OPEN_DATASET_BYTES, dataset.shape)
        cells = enumerate((dataset.file[link] for link in _fetch(dataset).ravel()), start=1)
        return [v for n, c in cells if _holds_data(c) for v in _from_matlab(c, f"{name}{{{n}}}")]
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
    if dataset.dtype.names and (dtype := _dtype(dataset)).kind == "c":
        require_room(dtype.itemsize, dataset.shape)
        pairs = np.dtype([(part, np.finfo(dtype).dtype) for part in dataset.dtype.names])
        return np.asarray(dataset.astype(pairs)[()]).view(dtype)
    return np.asarray(dataset[()])
