"""Jobs and files that cannot fit in memory are refused, with the size that they need."""

import io
import re
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import h5py
import nptdms
import numpy as np
import openpyxl
import pytest
import pyuff
import scipy.io

import wavefactor
from wavefactor import plots
from wavefactor.cli.main import main
from wavefactor.core import memory

ROOM = 50_000_000
HUGE = 2_000_000_000
NEEDS = r"needs (about [\d,.]+ [MG]B|[\d,]{11,} bytes)"
SMALL = np.random.default_rng(0).normal(size=(4, 60))


@pytest.fixture
def little_memory(monkeypatch):
    """Leave `ROOM` bytes, and fail a test that takes more before it is refused."""
    monkeypatch.setattr(memory, "available_bytes", lambda: ROOM)
    yield
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < ROOM


def patch(path, old, new):
    content = path.read_bytes()
    assert old in content
    path.write_bytes(content.replace(old, new, 1))


def npy_header(count):
    stream = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": (count // 1000, 1000)}
    np.lib.format.write_array_header_1_0(stream, header)
    return stream.getvalue()


def npy(path):
    path.write_bytes(npy_header(HUGE))


def npz(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("D.npy", npy_header(HUGE))


def packed_npz(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("D.npy", npy_header(ROOM // 5) + bytes(8 * ROOM // 5))


def mat4(path):
    scipy.io.savemat(path, {"u": SMALL}, appendmat=False, format="4")
    patch(path, struct.pack("<ii", 4, 60), struct.pack("<ii", 4, HUGE))


def mat5(path):
    scipy.io.savemat(path, {"u": SMALL}, appendmat=False)
    patch(path, struct.pack("<ii", 4, 60), struct.pack("<ii", 4, HUGE))


def packed_mat5_struct(path):
    scipy.io.savemat(path, {"scan": {"u": np.zeros((1000, ROOM // 5000))}}, appendmat=False)
    content = path.read_bytes()
    packed = zlib.compress(content[128:], 1)
    path.write_bytes(content[:128] + struct.pack("<II", 15, len(packed)) + packed)


def hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("u", (1000, HUGE), "f4", chunks=(10, 10), compression="gzip")[0, 0] = 1


def mat73_cell(path):
    with h5py.File(path, "w") as file:
        cell = file.create_dataset("u", (1000, HUGE), h5py.ref_dtype, chunks=(10, 10))
        cell.attrs["MATLAB_class"] = "cell"


def netcdf(path):
    with scipy.io.netcdf_file(path, "w") as file:
        file.createDimension("x", 4)
        file.createDimension("time", 60)
        file.createVariable("u", "f8", ("x", "time"))[:] = SMALL
    patch(path, b"time" + struct.pack(">i", 60), b"time" + struct.pack(">i", HUGE))


def wav(path):
    scipy.io.wavfile.write(path, 1000, SMALL.T)
    patch(path, b"data" + struct.pack("<I", SMALL.nbytes), b"data" + struct.pack("<I", HUGE))


def tdms(path):
    with nptdms.TdmsWriter(path) as writer:
        writer.write_segment([nptdms.ChannelObject("group", "a", SMALL[0])])
    patch(path, struct.pack("<IQ", 1, 60), struct.pack("<IQ", 1, HUGE))


def segy(path):
    """Its traces hold at most 65,535 samples, so the size is that of the file: here, a hole."""
    with path.open("wb") as stream:
        stream.write(b" " * 3200 + struct.pack(">24xH374x", 5))
        stream.truncate(ROOM)


def seg2(path):
    head = struct.pack("<4H6B", 0x3A55, 1, 4, 1, 1, 0, 0, 1, 10, 0).ljust(32, b"\0")
    interval = (struct.pack("<H", 20) + b"SAMPLE_INTERVAL 1\0").ljust(32, b"\0")
    trace = struct.pack("<HHIIB", 0x4422, 64, 0, HUGE, 4).ljust(32, b"\0") + interval
    path.write_bytes(head + struct.pack("<I", 40) + bytes(4) + trace)


def uff(path):
    kinds = dict.fromkeys(("rsp_node", "rsp_dir", "ref_node", "ref_dir", "func_type"), 1)
    units = dict.fromkeys((f"{axis}_spec_data_type" for axis in ("abscissa", "orddenom")), 0)
    function = pyuff.prepare_58(
        data=SMALL[0],
        x=np.arange(60.0),
        abscissa_spacing=1,
        ordinate_spec_data_type=0,
        **kinds,
        **units,
    )
    pyuff.UFF(str(path)).write_sets([function], mode="add")
    patch(path, b"%10d" % 60, b"%10d" % HUGE)


def sparse_xlsx(path):
    book = openpyxl.Workbook()
    book.active["XFD1"] = book.active["A1000000"] = 1
    book.save(path)


def packed_xlsx(path):
    openpyxl.Workbook().save(path)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(ROOM))


def ragged_text(path):
    path.write_text(("1," * 1000 + "1\n") * 500 + "1,2\n" * 7500)


def short_lines(path):
    path.write_text("1\n" * (ROOM // 50))


FILES = [npy, npz, packed_npz, mat4, mat5, packed_mat5_struct, hdf5, mat73_cell, netcdf, wav, tdms]
FILES += [segy, seg2, uff, sparse_xlsx, packed_xlsx, ragged_text, short_lines]


@pytest.mark.parametrize(
    ("open_file", "write"),
    [*(("read", write) for write in FILES), ("load", npz), ("load", packed_npz)],
)
def test_a_file_that_declares_too_much(tmp_path, little_memory, open_file, write):
    write(path := tmp_path / "scan")
    reader = getattr(wavefactor, open_file)
    tracemalloc.start()
    with pytest.raises(ValueError, match=NEEDS):
        reader(path)


def ones(*shape):
    return np.broadcast_to(1.0, shape)


UNEVEN = np.arange(3000) ** 1.1
JOBS = {
    "line": lambda: wavefactor.factorize(ones(10**5, 10**6)),
    "long line": lambda: wavefactor.factorize(ones(10**9, 2)),
    "long record": lambda: wavefactor.factorize(ones(2, 10**10)),
    "uneven line": lambda: wavefactor.factorize(ones(3000, 2), positions=UNEVEN),
    "plane": lambda: wavefactor.factorize(ones(1000, 1000, 1000)),
    "strip": lambda: wavefactor.factorize(ones(3000, 2, 1)),
    "columns": lambda: wavefactor.factorize(
        np.random.default_rng(0).normal(size=(300, 300)), gamma=100, lam=1e-3
    ),
    "intervals": lambda: wavefactor.factorize(SMALL, 1, 1).intervals(n_resamples=10**10),
    "estimator": lambda: wavefactor.WaveInformedMF().fit(ones(3000, 3000)),
    "segment": lambda: wavefactor.segment(ones(10**4, 10**6)),
    "map": lambda: wavefactor.wavenumber_map(ones(10**5, 10**5)),
    "complete": lambda: wavefactor.complete(ones(1000, 1000, 1000)),
    "complete a line": lambda: wavefactor.complete(ones(10**4, 10**6)),
    "resample": lambda: wavefactor.complete(ones(8, 5000), at=np.linspace(0, 7, 10**5)),
    "dispersion": lambda: wavefactor.dispersion(ones(10**4, 10**6)),
    "dispersion of a long line": lambda: wavefactor.dispersion(ones(20000, 4)),
    "plot": lambda: plots.plot_wavefield(ones(10**4, 10**6)),
}


@pytest.mark.parametrize("job", JOBS)
def test_a_job_that_is_too_large(little_memory, job):
    wavefactor.WaveInformedMF, wavefactor.segment, wavefactor.dispersion  # noqa: B018  Imports take memory too.
    tracemalloc.start()
    with pytest.raises(ValueError, match=NEEDS):
        JOBS[job]()


def test_a_tiny_gap_between_sensors_needs_no_huge_grid(little_memory):
    positions = np.append(1e-9, np.arange(20))
    Y = np.cos(0.7 * positions[:, None] - 0.5 * np.arange(100))
    segment = wavefactor.segment
    tracemalloc.start()
    for table in (
        wavefactor.factorize(Y, positions=positions).modes,
        segment(Y, positions=positions),
    ):
        np.testing.assert_allclose(table["wavenumber_rad_m"], 0.7, rtol=0.02)


@pytest.mark.parametrize(
    ("shape", "boundary"), [((600, 700), "open"), ((900, 900), "neumann"), ((60, 60, 100), "open")]
)
def test_the_estimate_is_near_the_measured_peak(monkeypatch, shape, boundary):
    Y = np.random.default_rng(0).normal(size=shape)
    Y += np.cos(0.3 * np.indices(shape)).prod(axis=0)
    tracemalloc.start()
    wavefactor.factorize(Y, 10, "auto", boundary)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    monkeypatch.setattr(memory, "available_bytes", lambda: 1.3 * peak)
    assert wavefactor.factorize(Y, 10, "auto", boundary).certified
    monkeypatch.setattr(memory, "available_bytes", lambda: 0.5 * peak)
    with pytest.raises(ValueError, match=NEEDS):
        wavefactor.factorize(Y, 10, "auto", boundary)


def test_the_command_refuses_in_one_line(tmp_path, little_memory, capsys):
    np.save(tmp_path / "scan.npy", np.zeros((2000, 2000), np.int8))
    assert main(["fit", str(tmp_path / "scan.npy"), "--out", str(tmp_path)]) == 2
    assert re.fullmatch(f".*{NEEDS}.*\n", capsys.readouterr().err)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_real_cap_on_the_address_space():
    script = """
import resource, numpy, wavefactor.fitting.factorization
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, resource.getrlimit(resource.RLIMIT_AS)[1]))
wavefactor.factorize(numpy.broadcast_to(1.0, (6000, 9000)))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert re.search(r"needs about 3\.6 GB of memory and (\d+ MB|1\.\d GB) is", run.stderr)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no control groups")
@pytest.mark.parametrize(
    ("membership", "limits"),
    [
        ("0::/job/step", {"job/memory.max": "7000", "job/step/memory.max": "max"}),
        ("3:cpu:/job\n4:memory:/job", {"memory/memory.limit_in_bytes": "7000"}),
    ],
)
def test_a_containers_limit_counts(tmp_path, monkeypatch, membership, limits):
    for name, text in {"cgroup": membership, "status": "RssAnon:\t 2 kB", **limits}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(memory, "_PROCESS", tmp_path)
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    assert memory.available_bytes() == 7000 - 2048
