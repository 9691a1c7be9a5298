"""Each binary format, on a file written by that format's own library."""

import struct
import sys

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal

from wavefactor.io.reader import read

h5py, hdf5storage, netCDF4, nptdms, openpyxl, pyuff, segy, _ = map(
    pytest.importorskip,
    [
        "h5py",
        "hdf5storage",
        "netCDF4",
        "nptdms",
        "openpyxl",
        "pyuff",
        "obspy.io.segy.segy",
        "segyio",
    ],
)
FIELD = np.random.default_rng(1).normal(size=(4, 60)).astype(np.float32)
DT, DX = 0.002, 0.5
TIMES, POSITIONS = DT * np.arange(60), DX * np.arange(4)
STORED = {"u": FIELD.T, "t": TIMES, "x": POSITIONS}


def write_npz(path, **arrays):
    with path.open("wb") as stream:
        np.savez(stream, **(arrays or STORED))


def write_mat5(path):
    scipy.io.savemat(path, {"scan": STORED, "note": "beam"}, appendmat=False, do_compression=True)


def write_mat4(path):
    scipy.io.savemat(path, STORED, appendmat=False, format="4")


def write_mat73(path, stored=STORED):
    hdf5storage.savemat(str(path), {"scan": stored}, appendmat=False, store_python_metadata=False)


def write_hdf5(path):
    with h5py.File(path, "w") as file:
        file.attrs["SampleRate"] = 1 / DT
        file["run/velocity"] = FIELD
        file["run/position"] = 1000 * POSITIONS
        file["run/position"].attrs["units"] = "mm"


def write_interrogators(path):
    with h5py.File(path, "w") as file:
        file["data"], file["cableSpec/fibre"], file["acqSpec/rate"] = FIELD, 1, 1e8


def write_netcdf4(path, kind="NETCDF4"):
    with netCDF4.Dataset(path, "w", format=kind) as file:
        for name, values, unit in (
            ("time", 1000 * TIMES, "ms since 2024-01-01"),
            ("s", POSITIONS, "m"),
        ):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
            file[name].units = unit
        file.createVariable("strain", "f4", ("time", "s"))[:] = FIELD.T


def write_netcdf3(path):
    write_netcdf4(path, "NETCDF3_CLASSIC")


def write_excel(path):
    book = openpyxl.Workbook()
    book.active.append(["Operator", "A. N. Other"])
    sheet = book.create_sheet("Data")
    for row in (["Beam test"], [], ["Time (s)", *(f"{x} m" for x in POSITIONS)]):
        sheet.append(row)
    for row in np.column_stack([TIMES, FIELD.T]).tolist():
        sheet.append(row)
    book.save(path)


def write_wav(path):
    scipy.io.wavfile.write(path, round(1 / DT), FIELD.T)


def write_tdms(path, groups=("Beam",)):
    with nptdms.TdmsWriter(path) as writer:
        writer.write_segment(
            [
                nptdms.ChannelObject(group, f"{x} m", trace, {"wf_increment": DT})
                for group in groups
                for x, trace in zip(POSITIONS, FIELD, strict=True)
            ]
        )


def write_segy(path):
    file = segy.SEGYFile()
    file.textual_file_header, file.binary_file_header = b"C 1 BEAM", segy.SEGYBinaryFileHeader()
    for x, samples in zip(POSITIONS, FIELD, strict=True):
        trace = segy.SEGYTrace()
        trace.data = samples
        trace.header.sample_interval_in_ms_for_this_trace = round(DT * 1e6)
        trace.header.scalar_to_be_applied_to_all_coordinates = -100
        trace.header.group_coordinate_x = round(100 * x)
        file.traces.append(trace)
    file.write(str(path), data_encoding=5, endian=">")


def write_seg2(path):
    """ObsPy reads SEG-2 but cannot write it."""

    def strings(*texts):
        packed = (struct.pack("<H", len(text) + 3) + text.encode() + b"\0" for text in texts)
        return b"".join(packed).ljust(96, b"\0")

    traces = [
        struct.pack("<HHIIB", 0x4422, 128, samples.nbytes, samples.size, 4).ljust(32, b"\0")
        + strings(f"SAMPLE_INTERVAL {DT}", f"RECEIVER_LOCATION {x}")
        + samples.tobytes()
        for x, samples in zip(POSITIONS, FIELD, strict=True)
    ]
    head = struct.pack("<4H6B", 0x3A55, 1, 16, 4, 1, 0, 0, 1, 10, 0).ljust(32, b"\0")
    pointers = struct.pack("<4I", *(144 + number * len(traces[0]) for number in range(4)))
    path.write_bytes(head + pointers + strings("UNITS METERS") + b"".join(traces))


def write_uff(path, binary=0, field=FIELD, function_type=1, abscissa_type=17, directions=(3,)):
    nodes, zeros = [1, 2, 3, 4], [0] * 4
    geometry = pyuff.prepare_15(
        node_nums=nodes,
        def_cs=zeros,
        disp_cs=zeros,
        color=zeros,
        x=np.zeros(4),
        y=POSITIONS,
        z=np.ones(4),
    )
    functions = [
        pyuff.prepare_58(
            binary=binary,
            func_type=function_type,
            rsp_node=node,
            rsp_dir=direction,
            ref_node=1,
            ref_dir=3,
            data=samples.astype(np.result_type(samples, float)),
            x=TIMES,
            abscissa_spacing=1,
            abscissa_spec_data_type=abscissa_type,
            ordinate_spec_data_type=11,
            orddenom_spec_data_type=0,
        )
        for direction in directions
        for node, samples in zip(nodes, field, strict=True)
    ]
    pyuff.UFF(str(path)).write_sets([geometry, *functions], mode="add")


def write_binary_uff(path):
    write_uff(path, binary=1)


def write_lvm(path):
    lines = [
        "LabVIEW Measurement\t",
        "Separator\tTab",
        "X_Columns\tMulti",
        "***End_of_Header***\t",
    ]
    for segment in np.split(np.arange(60), 2):
        lines += ["\t", "Channels\t4", "Samples\t30", f"Delta_X\t{DT}", "***End_of_Header***"]
        lines.append("".join(f"X_Value\t{x} m\t" for x in POSITIONS) + "Comment")
        lines += ["\t".join(f"{TIMES[n]}\t{value}" for value in FIELD[:, n]) for n in segment]
    path.write_text("\n".join(lines).replace(".", ","))


WRITERS = [
    *(write_npz, write_mat4, write_mat5, write_mat73, write_hdf5, write_netcdf3, write_netcdf4),
    *(write_excel, write_wav, write_tdms, write_segy, write_seg2, write_uff, write_binary_uff),
    write_lvm,
]


@pytest.fixture
def path(tmp_path):
    """A name that says nothing of the format."""
    return tmp_path / "scan [1].dat"


@pytest.mark.parametrize("write", WRITERS)
def test_values_and_axes(path, write):
    write(path)
    scan = read(path)
    assert_allclose(scan.values, FIELD, rtol=1e-6)
    assert scan.dt == pytest.approx(DT)
    assert sum("taken as time" in note for note in scan.notes) == 1
    if write is not write_wav:
        assert_allclose(scan.positions, POSITIONS)
        assert scan.dx == pytest.approx(DX)


@pytest.mark.parametrize("kept", [0.7, 0.97])
@pytest.mark.parametrize("write", WRITERS)
def test_truncated_files_are_refused_in_one_line(path, write, kept):
    write(path)
    content = path.read_bytes()
    path.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(ValueError, match=r"\A.*truncated.*\Z"):
        read(path)


@pytest.mark.parametrize("write", WRITERS)
def test_a_wrong_variable_is_named(path, write):
    write(path)
    with pytest.raises(ValueError, match=r"no .*'absent'.*--variable"):
        read(path, variable="absent")


@pytest.mark.parametrize(
    ("write", "library", "module"),
    [
        (write_hdf5, "h5py", "hdf5"),
        (write_excel, "openpyxl", "excel"),
        (write_netcdf3, "netCDF4", "netcdf"),
        (write_netcdf4, "netCDF4", "netcdf"),
        (write_segy, "segyio", "segy"),
        (write_interrogators, "dascore", "fibre"),
    ],
)
def test_a_missing_library_is_named(path, monkeypatch, write, library, module):
    write(path)
    monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.delitem(sys.modules, f"wavefactor.io.formats.{module}", raising=False)
    with pytest.raises(ValueError, match=f"pip install {library}"):
        read(path)


def test_several_arrays_are_listed(path):
    write_npz(path, u=FIELD, v=2 * FIELD, fs=500)
    with pytest.raises(ValueError, match=r"--variable among 'u' \(4 × 60\), 'v' \(4 × 60\)"):
        read(path)
    scan = read(path, variable="v[1:, ::2]")
    assert_array_equal(scan.values, 2 * FIELD[1:, ::2])
    assert scan.dt == 2 * DT


def test_vectors_of_one_length_are_channels_in_numeric_order(path):
    write_npz(path, ch10=FIELD[2], ch1=FIELD[0], ch2=FIELD[1], time=TIMES)
    scan = read(path)
    assert_array_equal(scan.values, FIELD[:3])
    assert (scan.channels, scan.dt) == (("ch1", "ch2", "ch10"), DT)


def test_a_plane_is_ordered_x_y_time(path):
    movie = np.random.default_rng(2).normal(size=(3, 5, 4))
    write_npz(path, w=movie, t=TIMES[:3], y=DX * np.arange(5), x=POSITIONS)
    scan = read(path)
    assert_array_equal(scan.values, movie.T)
    assert (scan.dx, scan.dt, scan.positions) == (DX, DT, None)


def test_complex_matlab_73_keeps_matlabs_order(path):
    write_mat73(path, {"H": 1j * FIELD[:, :4], "dx": {"value": 5.0, "unit": "mm"}})
    scan = read(path, variable="scan.H")
    assert_array_equal(scan.values, 1j * FIELD[:, :4])
    assert scan.dx == 0.005


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_packed_netcdf(path, kind):
    with netCDF4.Dataset(path, "w", format=kind) as file:
        file.createDimension("time", 4)
        file.createDimension("channel", 60)
        packed = file.createVariable("u", "i2", ("time", "channel"), fill_value=-32768)
        packed.scale_factor, packed.add_offset = 0.001, 1.0
        packed[:] = np.ma.masked_greater(FIELD, 1)
    assert_allclose(read(path).values, np.where(FIELD > 1, np.nan, FIELD).T, atol=0.001)


def test_a_small_hdf5_file_that_declares_a_huge_array(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("u", shape=(10**6, 10**8), dtype="f8", chunks=(10, 10))
    with pytest.raises(ValueError, match=r"800,000\.0 GB"):
        read(path)


def test_tdms_groups(path):
    write_tdms(path, groups=("After", "Before"))
    with pytest.raises(ValueError, match="'After', 'Before'"):
        read(path)
    assert_array_equal(read(path, variable="After").values, FIELD)


def test_uff_frequency_responses_by_direction(path):
    write_uff(path, field=1j * FIELD, function_type=4, abscissa_type=18, directions=(1, -3))
    with pytest.raises(ValueError, match="'frf-velocity-x', 'frf-velocity-z'"):
        read(path)
    scan = read(path, variable="frf-velocity-z")
    assert_allclose(scan.values, -1j * FIELD, rtol=1e-6)
    assert_allclose(scan.frequencies, TIMES)


def test_formulas_without_results_are_not_taken_as_missing(path):
    book = openpyxl.Workbook()
    for row in ([1.5, 2.5, "=A1+B1"], [3.5, 0.5, "=A2+B2"]):
        book.active.append(row)
    book.save(path)
    with pytest.raises(ValueError, match="never calculated"):
        read(path)


def test_colour_codes_from_a_terminal_are_ignored(path):
    write_lvm(path)
    path.write_text(path.read_text().replace("Comment", "\x1b[01;31m\x1b[KComment\x1b[m\x1b[K"))
    assert_allclose(read(path).values, FIELD, rtol=1e-6)


@pytest.mark.parametrize("write", WRITERS)
def test_a_file_cut_anywhere_is_refused_or_gives_a_part_of_the_data(path, write):
    write(path)
    content = path.read_bytes()
    for length in [*range(0, 200, 37), *range(200, len(content), len(content) // 11)]:
        path.write_bytes(content[:length])
        try:
            values = read(path).values
        except ValueError as error:
            assert len(str(error).splitlines()) == 1
        else:
            assert_allclose(values, FIELD[: len(values), : values.shape[1]], rtol=1e-6)
