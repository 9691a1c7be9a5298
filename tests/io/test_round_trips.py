"""Varied files, written by each format's own library and read back."""

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from wavefactor.io.reader import read

pytestmark = pytest.mark.parametrize("seed", range(6))
LENGTHS, TIMES = {"m": 1, "mm": 1e-3, "ft": 0.3048}, {"s": 1, "ms": 1e-3, "us": 1e-6}


@pytest.fixture
def rng(seed):
    return np.random.default_rng(seed)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scan"


def draw(rng, dtype=float):
    """Values, often square so that the shape tells nothing, and whole steps."""
    count = int(rng.integers(4, 12))
    values = rng.uniform(1, 100, (count, rng.choice([count, 50]))).astype(dtype)
    return values, int(rng.integers(2, 9)), int(rng.integers(2, 9))


def assert_scan(scan, values, dx, dt, rtol=1e-6):
    assert_allclose(scan.values, values, rtol=rtol)
    assert [scan.dx, scan.dt] == [step and pytest.approx(step, rel=1e-6) for step in (dx, dt)]


@pytest.mark.parametrize("order", ["big", "little"])
def test_segyio(path, rng, seed, order):
    segyio = pytest.importorskip("segyio")
    code, dtype = [(1, "f4"), (3, "i2"), (5, "f4"), (9, "i8"), (11, "u2"), (16, "u1")][seed]
    values, dx, dt = draw(rng, dtype)
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount = code, order, len(values)
    spec.samples, spec.ext_headers = dt * np.arange(values.shape[1]), seed % 2
    with segyio.create(path, spec) as file:
        file.trace = values
        for n in range(len(values)):
            file.header[n] = {71: -10, 81: 6 * dx * n + 10**7, 85: 8 * dx * n}
    assert_scan(read(path), values, dx, dt / 1e3)


def test_segyio_survey_is_read_whole(path, rng):
    segyio = pytest.importorskip("segyio")
    cube = rng.normal(size=(3, 4, 5, 10)).astype("f4")
    segyio.tools.from_array(path, cube)
    assert_scan(read(path), cube.reshape(-1, 10), None, 0.004, rtol=1e-5)


def test_obspy_seismic_unix(path, rng, seed):
    obspy = pytest.importorskip("obspy")
    # Read in the wrong byte order, 2048 samples are 8, and they too would fill the file.
    values = rng.normal(size=(5, [2048, 8, 257][seed % 3])).astype("f4")
    traces = [obspy.Trace(row, {"delta": 0.002}) for row in values]
    obspy.Stream(traces).write(str(path), "SU", byteorder="<>"[seed % 2])
    assert_scan(read(path), values, None, 0.002)


@pytest.mark.filterwarnings("ignore")
def test_dascore(path, rng, seed):
    dascore = pytest.importorskip("dascore")
    (values, dx, dt), unit = draw(rng, "f4"), ["m", "ft"][seed % 2]
    times = np.datetime64("2021-03-04", "ns") + np.timedelta64(dt, "ms") * np.arange(
        values.shape[1]
    )
    axes = {"distance": dx * np.arange(len(values), dtype=float), "time": times}
    patch = dascore.Patch(values, axes, tuple(axes)).set_units(distance=unit)
    dascore.write(patch.transpose() if seed % 3 else patch, path, "DASDAE")
    assert_scan(read(path), values, dx * LENGTHS[unit], dt / 1e3)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA"])
def test_netcdf4(path, rng, seed, form):
    netCDF4 = pytest.importorskip("netCDF4")
    (values, dx, dt), length, time = draw(rng), rng.choice([*LENGTHS]), rng.choice([*TIMES])
    values[1, 2] = np.nan
    with netCDF4.Dataset(path, "w", format=form) as file:
        for name, count, step, unit in zip(
            "at", values.shape, (dx, dt), (length, time), strict=True
        ):
            file.createDimension(name, count)
            file.createVariable(name, "i4", name)[:] = step * np.arange(count)
            file[name].units = unit + " since 2020-01-01" * (name == "t")
        stored = file.createVariable("u", "i2", ("t", "a") if seed % 2 else ("a", "t"))
        stored.scale_factor, stored.add_offset = 0.004, 50
        stored[:] = np.ma.fix_invalid(values.T if seed % 2 else values, fill_value=0)
    assert_scan(read(path), values, dx * LENGTHS[length], dt * TIMES[time], rtol=2e-3)


def test_h5py(path, rng, seed):
    h5py = pytest.importorskip("h5py")
    (values, dx, dt), time = draw(rng, rng.choice(["i2", ">f8", "c8"])), rng.choice([*TIMES])
    with h5py.File(path, "w") as file:
        stored = file.create_dataset("run/u", data=values.T if seed % 2 else values, compression=1)
        file["run"].attrs.update({"dx": dx, "dx_units": "mm"})
        file["clock"] = dt * np.arange(values.shape[1])
        file["clock"].attrs["units"] = str(time)
        file["clock"].make_scale()
        stored.dims[1 - seed % 2].attach_scale(file["clock"])
    assert_scan(read(path), values, dx / 1e3, dt * TIMES[time])


@pytest.mark.parametrize("version", ["4", "5", "7.3"])
def test_matlab(path, rng, seed, version):
    values, dx, dt = draw(rng, [float, "f4", complex][seed % 3])
    stored = {"u": values, "dx": float(dx), "fs": 1 / dt}
    if version == "7.3":
        pytest.importorskip("hdf5storage").savemat(str(path), {"scan": stored}, appendmat=False)
    else:
        scipy.io.savemat(path, stored, False, version, do_compression=bool(seed % 2))
    assert_scan(read(path), values, dx, dt)


def test_wav(path, rng, seed):
    values, _, dt = draw(rng, ["i2", "i4", "f4"][seed % 3])
    scipy.io.wavfile.write(path, 1000 * dt, values.T)
    assert_scan(read(path), values, None, 1e-3 / dt)


def test_nptdms(path, rng, seed):
    nptdms = pytest.importorskip("nptdms")
    (values, dx, dt), time = draw(rng, ["i2", "f4", "c16"][seed % 3]), str(rng.choice([*TIMES]))
    timing = {"wf_increment": float(dt), "wf_xunit_string": time}
    with nptdms.TdmsWriter(path) as writer:
        for segment in np.array_split(values, 1 + seed % 2, axis=1):
            rows = enumerate(segment)
            writer.write_segment(
                [nptdms.ChannelObject("g", f"{dx * n} mm", r, timing) for n, r in rows]
            )
    assert_scan(read(path), values, dx / 1e3, dt * TIMES[time])


def test_pyuff(path, rng, seed):
    pyuff = pytest.importorskip("pyuff")
    values, dx, df = draw(rng, complex)
    nodes, signs = np.arange(1, len(values) + 1), rng.choice([-1, 1], (len(values), 2))
    x, y, z = np.outer([0.6, 0, 0.8], dx * nodes)
    zeros = [0] * len(nodes)
    sets = [pyuff.prepare_15(nodes.tolist(), zeros, zeros, zeros, x, y, z)]
    roving, fixed = ("rsp", "ref") if seed % 2 else ("ref", "rsp")
    for node, row, (a, b) in zip(nodes.tolist(), values, signs.tolist(), strict=True):
        ends = {
            f"{roving}_node": node,
            f"{roving}_dir": 3 * a,
            f"{fixed}_node": 1,
            f"{fixed}_dir": b,
        }
        kinds = {f"{axis}_spec_data_type": 18 for axis in ("abscissa", "ordinate", "orddenom")}
        form = {"binary": seed // 4, "abscissa_spacing": int(seed != 2), "func_type": 4}
        ticks = 10.0 + df * np.arange(len(row))
        sets.append(pyuff.prepare_58(data=a * b * row, x=ticks, **ends, **kinds, **form))
    pyuff.UFF(str(path)).write_sets(sets, mode="add")
    assert_scan(scan := read(path), values, dx, None)
    assert_allclose(scan.frequencies, ticks)


def test_openpyxl(tmp_path, rng, seed):
    pytest.importorskip("openpyxl")
    values, dx, dt = draw(rng)
    times = pd.Index(dt * np.arange(values.shape[1]), name="Time (ms)")
    frame = pd.DataFrame(values.T, times, [f"{dx * n} cm" for n in range(len(values))])
    frame = frame.T.rename_axis("Time (ms)") if seed % 2 else frame
    frame.to_excel(tmp_path / "scan.xlsx", startrow=seed // 2)
    assert_scan(read(tmp_path / "scan.xlsx"), values, dx / 100, dt / 1e3)


def test_pillow_stack(path, rng, seed):
    movie = rng.uniform(0, 250, (5, 7, 3 + seed)).astype(["u1", "u2", "f4"][seed % 3])
    first, *others = (Image.fromarray(frame.copy()) for frame in movie.T)
    scales = {"description": "ImageJ=1.54\nunit=mm\nfinterval=0.01\n", "resolution": 4}
    first.save(path, "TIFF", save_all=True, append_images=others, **(scales if seed % 2 else {}))
    assert_scan(read(path), movie, *((2.5e-4, 0.01) if seed % 2 else (None, None)))


def test_pillow_files(tmp_path, rng, seed):
    movie = rng.integers(0, 250, (5, 7, 11), "u1")
    for number, frame in enumerate(movie.T):
        image = Image.fromarray(frame.copy()).convert(["L", "RGB"][seed % 2])
        image.save(tmp_path / f"frame{number}.{['png', 'bmp', 'jpg'][seed % 3]}", quality=100)
    assert_allclose(
        read(tmp_path / "frame*").values, movie.astype(float), atol=2 * (seed % 3 == 2) + 1e-3
    )
    assert_array_equal(read(next(tmp_path.iterdir())).values.shape, (5, 7, 1))
