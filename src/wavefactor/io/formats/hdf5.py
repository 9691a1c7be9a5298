"""HDF5, and the formats built on it: NetCDF-4 and MATLAB version 7.3."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from wavefactor.io.arrays.container import assemble
from wavefactor.io.arrays.packing import unpack
from wavefactor.io.arrays.variable import Variable, as_text
from wavefactor.io.limits import require_room
from wavefactor.io.recording import ReadError, Recording

_LONGEST_MATLAB_TEXT = 100
_OPEN_DATASET_BYTES = 1000


def load(path: Path, name: str | None) -> Recording:
    """Read one dataset, with the axes stored beside it."""
    # Locks fail on the network drives where measurements are often kept.
    with h5py.File(path, "r", locking=False) as file:
        nodes: list[Any] = []
        file.visititems(lambda _, node: nodes.append(node))
        variables = []
        for node in nodes:
            if isinstance(node, h5py.Dataset) and node.shape is not None and _holds_data(node):
                is_matlab = "MATLAB_class" in node.attrs
                variables += _from_matlab(node) if is_matlab else [_from_dataset(node)]
        return assemble(variables, name)


def _holds_data(dataset: h5py.Dataset) -> bool:
    bare_dimension = "not a netCDF variable" in as_text(dataset.attrs.get("NAME", ""))
    return not (bare_dimension or dataset.name.startswith("/#") or "MATLAB_empty" in dataset.attrs)


def _from_dataset(dataset: h5py.Dataset) -> Variable:
    own = _attributes(dataset)
    inherited, group = dict(own), dataset
    while group.name != "/":
        group = group.parent
        inherited = _attributes(group) | inherited
    return Variable(
        dataset.name.lstrip("/"),
        dataset.shape,
        _dtype(dataset),
        lambda: unpack(_fetch(dataset), own),
        unit=next((as_text(own[key]) for key in own if key.lower() in ("unit", "units")), ""),
        dimensions=_dimensions(dataset),
        attributes=inherited,
    )


def _from_matlab(dataset: h5py.Dataset, name: str = "") -> list[Variable]:
    name = name or dataset.name.lstrip("/").replace("/", ".")
    kind = as_text(dataset.attrs["MATLAB_class"])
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


def _dimensions(dataset: h5py.Dataset) -> tuple[str, ...]:
    if not {"DIMENSION_LIST", "DIMENSION_LABELS"} & set(dataset.attrs):
        return ()
    return tuple(axis[0].name if len(axis) else axis.label for axis in dataset.dims)


def _dtype(dataset: h5py.Dataset) -> np.dtype:
    if [name.lower() for name in dataset.dtype.names or ()] in (["real", "imag"], ["re", "im"]):
        return np.result_type(dataset.dtype[0], np.complex64)
    return np.dtype("S64") if h5py.check_string_dtype(dataset.dtype) else dataset.dtype


def _fetch(dataset: h5py.Dataset) -> np.ndarray:
    require_room(dataset.dtype.itemsize, dataset.shape)
    if dataset.size > 3 and dataset.id.get_storage_size() == 0 and not dataset.is_virtual:
        raise ReadError(
            f"{dataset.name!r} declares {dataset.nbytes:,} bytes but was never written; "
            "save the file again"
        )
    values = np.asarray(dataset[()])
    if values.dtype.names and _dtype(dataset).kind == "c":
        real, imaginary = values.dtype.names
        require_room(_dtype(dataset).itemsize, values.shape)
        joined = values[real].astype(_dtype(dataset))
        joined.imag = values[imaginary]
        return joined
    return values
