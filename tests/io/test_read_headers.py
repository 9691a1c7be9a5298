"""Each header means what its format says. Every test writes a small file by hand."""

import struct

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose

import wavefactor

h5py, netCDF4, nptdms, openpyxl, *_ = map(
    pytest.importorskip, ["h5py", "netCDF4", "nptdms", "openpyxl", "obspy", "pyuff", "segyio"]
)


def field(*shape):
    return np.random.default_rng(0).normal(size=shape).round(4)


def segy(path, data, *, code=5, dt=1000, binary=(), extended=b"", **traces):
    """`binary` is (byte, format, value); each keyword gives a value for every trace."""
    places = {"record": (9, "i"), "kind": (29, "h"), "offset": (37, "i"), "elevation": (41, "i")}
    places |= {"elevation_scalar": (69, "h"), "scalar": (71, "h"), "x": (81, "i"), "y": (85, "i")}
    places |= {"delay": (109, "h"), "count": (115, "H"), "dt_us": (117, "H"), "weight": (169, "h")}
    head = bytearray(b"C 1 TEST".ljust(3200) + bytes(400))
    count = data.shape[1]
    for byte, form, value in [(3217, "H", dt), (3221, "H", count), (3225, "h", code), *binary]:
        struct.pack_into(">" + form, head, byte - 1, value)
    out = bytes(head) + extended
    for number, row in enumerate(data):
        header = bytearray(240)
        for key, value in ({"record": 1, "kind": 1, "count": count, "dt_us": dt} | traces).items():
            byte, form = places[key]
            struct.pack_into(
                ">" + form, header, byte - 1, np.broadcast_to(value, len(data))[number]
            )
        out += header + row.astype({2: ">i4", 5: ">f4", 6: ">f8", 8: "i1"}[code]).tobytes()
    path.write_bytes(out)
    return path


def seg2(path, data, head=("UNITS METERS",), **traces):
    def strings(lines):
        block = b"".join(struct.pack("<H", len(s) + 3) + s.encode() + b"\0" for s in lines)
        return block + bytes(4 + -len(block) % 4)

    traces = {"SAMPLE_INTERVAL": 0.001, "RECEIVER_LOCATION": 2 * np.arange(len(data))} | traces
    blocks = []
    for number, row in enumerate(data):
        text = strings(f"{k} {np.broadcast_to(v, len(data))[number]}" for k, v in traces.items())
        lead = struct.pack("<HHIIB", 0x4422, 32 + len(text), 4 * row.size, row.size, 4)
        blocks.append(lead.ljust(32, b"\0") + text + row.astype("<f4").tobytes())
    lead = struct.pack("<4H6B", 0x3A55, 1, 4 * len(data), len(data), 1, 0, 0, 1, 10, 0)
    text = strings(head)
    starts = 32 + 4 * len(data) + len(text) + np.cumsum([0, *map(len, blocks[:-1])])
    path.write_bytes(
        lead.ljust(32, b"\0") + starts.astype("<u4").tobytes() + text + b"".join(blocks)
    )
    return path


def dataset(number, lines):
    return "\n".join(["    -1", f"{number:6d}", *lines, "    -1", ""])


def function(row, rsp, ref=(0, 0), *, kind=1, step=1e-3, x=None, abscissa=17, ordinate=11, pad=0):
    numbers = row if x is None else np.column_stack([x, row]).ravel()
    numbers = [*numbers, *[0.0] * pad]
    lines = ["NONE"] * 5
    lines.append(
        f"{kind:5d}{0:10d}{0:5d}{0:10d} {'NONE':10}{rsp[0]:10d}{rsp[1]:4d}"
        f" {'NONE':10}{ref[0]:10d}{ref[1]:4d}"
    )
    even = x is None
    lines.append(f"{2:10d}{len(row):10d}{even:10d}{0:13.5E}{step * even:13.5E}{0:13.5E}")
    for quantity in (abscissa, ordinate, 0, 0):
        lines.append(f"{quantity:10d}{0:5d}{0:5d}{0:5d} {'NONE':20} {'NONE':20}")
    lines += ["".join(f"{v:13.5E}" for v in numbers[i : i + 6]) for i in range(0, len(numbers), 6)]
    return dataset(58, lines)


def nodes(points, system=0):
    return dataset(
        15,
        [
            f"{n:10d}{np.broadcast_to(system, len(points))[n - 1]:10d}{0:10d}{1:10d}"
            + "".join(f"{v:13.5E}" for v in point)
            for n, point in enumerate(points, start=1)
        ],
    )


def text(path, *parts):
    path.write_text("".join(parts))
    return path


def lvm(path, segments, *, x_columns="No", extra=""):
    """Each segment is (values by channel, X0 for each channel, Delta_X)."""
    out = "LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\n"
    out += f"Decimal_Separator\t.\nMulti_Headings\tYes\nX_Columns\t{x_columns}\n"
    out += "Time_Pref\tRelative\n***End_of_Header***\t\n"
    for data, starts, step in segments:
        n = len(data)
        starts = np.broadcast_to(starts, n)
        out += f"\t\nChannels\t{n}\nSamples" + f"\t{data.shape[1]}" * n + "\n"
        out += extra or "X_Dimension" + "\tTime" * n + "\n"
        out += "X0" + "".join(f"\t{s:.6E}" for s in starts) + "\nDelta_X" + f"\t{step:.6f}" * n
        out += "\n***End_of_Header***\t\nX_Value" + "".join(f"\tai{c}" for c in range(n))
        out += "\tComment\n"
        for k, row in enumerate(data.T):
            out += "" if x_columns == "No" else f"{starts[0] + k * step:.6f}"
            out += "".join(f"\t{v:.6f}" for v in row) + "\n"
    return text(path, out)


def tdms(path, channels, root=None):
    with nptdms.TdmsWriter(path) as writer:
        objects = [nptdms.ChannelObject("g", name, row, props) for name, row, props in channels]
        writer.write_segment([nptdms.RootObject(root or {}), *objects])
    return path


def hdf5(path, attrs=None, **datasets):
    """A dataset is an array, or an array and its attributes."""
    with h5py.File(path, "w") as file:
        file.attrs.update(attrs or {})
        for name, item in datasets.items():
            values, own = item if isinstance(item, tuple) else (item, {})
            file.create_dataset(name, data=values).attrs.update(own)
    return path


def netcdf(path, values, form="NETCDF4", x=None, x_unit="m", rows=None, **attrs):
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.createDimension("x", rows or len(values))
        file.createDimension("time", values.shape[1])
        variable = file.createVariable("u", values.dtype, ("x", "time"))
        variable.set_auto_maskandscale(False)
        variable[: len(values)] = values
        variable.setncatts(attrs)
        if x is not None:
            axis = file.createVariable("x", "f8", ("x",))
            axis[:], axis.units = x, x_unit
    return path


def shifted(scan, row, samples):
    """Whether a row, and no more of it, is missing until its late start."""
    return np.flatnonzero(np.isnan(scan.values[row])).tolist() == list(range(samples))


# ---- SEG-Y


def test_segy_auxiliary_trace_is_no_sensor(tmp_path):
    # Bytes 29-30: 6 is a sweep.
    path = segy(tmp_path / "a", field(5, 40), kind=[6, 1, 1, 1, 1], x=[0, 10, 12, 14, 16])
    scan = wavefactor.read(path)
    assert (len(scan.values), scan.dx) == (4, 2)


def test_segy_dead_trace_is_missing(tmp_path):
    # Bytes 29-30: 2 is dead.
    path = segy(tmp_path / "a", field(4, 40), kind=[1, 2, 1, 1], x=[0, 2, 4, 6])
    assert np.isnan(wavefactor.read(path).values[1]).all()


def test_segy_trace_weighting_factor(tmp_path):
    # Bytes 169-170: the least significant bit is 2**-N volts.
    counts = np.array([[8, -8, 16, 0], [32, -32, 64, 0]])
    values = wavefactor.read(segy(tmp_path / "a", counts, code=2, weight=[3, 5], x=[0, 1])).values
    assert_allclose(values[1], values[0])


def test_segy_delay_of_each_trace(tmp_path):
    # Bytes 109-110, in ms.
    path = segy(tmp_path / "a", field(3, 40), delay=[0, 0, 10], x=[0, 2, 4])
    assert shifted(wavefactor.read(path), 2, 10)


def test_segy_revision_2_extended_interval(tmp_path):
    # Bytes 3273-3280 override 3217-3218 when they are not zero.
    binary = [(3273, "d", 62.5), (3501, "B", 2)]
    path = segy(tmp_path / "a", field(3, 40), dt=62, dt_us=0, binary=binary, x=[0, 2, 4])
    assert wavefactor.read(path).dt == pytest.approx(62.5e-6)


def test_segy_borehole_positions_are_elevations(tmp_path):
    # Receivers down one well share x and y; bytes 41-44 hold their levels.
    path = segy(tmp_path / "a", field(4, 40), x=500, offset=30, elevation=[-10, -15, -20, -25])
    assert wavefactor.read(path).dx == 5


def test_segy_unsigned_interval_of_the_binary_header(tmp_path):
    path = segy(tmp_path / "a", field(3, 40), dt=40_000, dt_us=0, x=[0, 2, 4])
    assert wavefactor.read(path).dt == pytest.approx(0.04)


def test_segy_extended_textual_header(tmp_path):
    binary, stanza = [(3501, "B", 1), (3505, "h", 1)], b"((SEG: EndText))".ljust(3200)
    path = segy(tmp_path / "a", field(3, 40), binary=binary, extended=stanza)
    assert wavefactor.read(path).values.shape == (3, 40)


def test_segy_count_only_in_the_binary_header(tmp_path):
    path = segy(tmp_path / "a", field(3, 40), count=0, binary=[(3503, "h", 1)])
    assert wavefactor.read(path).values.shape == (3, 40)


@pytest.mark.parametrize("code", [6, 8])
def test_segy_doubles_and_bytes(tmp_path, code):
    data = (10 * field(3, 40)).round()
    assert_allclose(wavefactor.read(segy(tmp_path / "a", data, code=code)).values, data)


def test_segy_intervals_that_disagree(tmp_path):
    # Bytes 3503-3504: 1 says that every trace has the file's interval.
    for is_fixed, dt in ((0, 2e-3), (1, 1e-3)):
        path = segy(tmp_path / "a", field(3, 40), dt_us=2000, binary=[(3503, "h", is_fixed)])
        scan = wavefactor.read(path)
        assert scan.dt == dt
        assert any("1000 µs and the traces 2000" in note for note in scan.notes)


def test_segy_components_are_chosen(tmp_path):
    path = segy(tmp_path / "a", field(6, 40), kind=[12, 14] * 3, x=[0, 0, 2, 2, 4, 4])
    with pytest.raises(ValueError, match="'1-vertical', '1-inline'"):
        wavefactor.read(path)
    assert_allclose(wavefactor.read(path, "1-inline").values, field(6, 40)[1::2], rtol=1e-6)


def test_segy_three_byte_samples_are_not_taken_for_floats(tmp_path):
    with pytest.raises(ValueError, match="sample format"):
        wavefactor.read(segy(tmp_path / "a", field(3, 40), binary=[(3225, "h", 7)]))


# ---- SEG-2


def test_seg2_types_polarities_and_delays(tmp_path):
    kinds = ["UPHOLE", "SEISMIC_DATA", "DEAD", "SEISMIC_DATA"]
    signs, delays = [1, -1, 1, 1], [0, -0.5, -0.5, -0.498]
    path = seg2(tmp_path / "a", field(4, 40), TRACE_TYPE=kinds, POLARITY=signs, DELAY=delays)
    scan = wavefactor.read(path)
    assert_allclose(scan.values[0, :40], -field(4, 40)[1], rtol=1e-6)
    assert np.isnan(scan.values[1]).all() and shifted(scan, 2, 2)


def test_seg2_centimeters(tmp_path):
    path = seg2(tmp_path / "a", field(4, 40), ["UNITS CENTIMETERS"])
    assert wavefactor.read(path).dx == pytest.approx(0.02)


def test_seg2_stack_count(tmp_path):
    # One shot's millivolts are data * DESCALING_FACTOR / STACK.
    data = field(1, 40) * [[1], [4]]
    values = wavefactor.read(seg2(tmp_path / "a", data, DESCALING_FACTOR=0.5, STACK=[1, 4])).values
    assert_allclose(values[1], values[0], rtol=1e-6)


def test_seg2_date_does_not_matter(tmp_path):
    head = ["ACQUISITION_DATE 2020-03-25", "ACQUISITION_TIME 10:00:00", "UNITS METERS"]
    assert wavefactor.read(seg2(tmp_path / "a", field(3, 40), head)).dx == 2


# ---- UFF


def test_uff_sign_of_the_fixed_end(tmp_path):
    # Roving hammer; the accelerometer was turned over (-Z) for the third function.
    row = field(12)
    parts = [
        function(sign * row, (1, 3 * sign), (n, 3), kind=4, abscissa=18)
        for n, sign in enumerate([1, 1, -1], start=1)
    ]
    assert_allclose(wavefactor.read(text(tmp_path / "a", *parts)).values, [row] * 3)


def test_uff_reference_directions_are_separate_families(tmp_path):
    parts = [nodes([(0.1 * n, 0, 0) for n in range(4)])]
    for direction in (2, 3):
        parts += [
            function(field(12), (n, 3), (1, direction), kind=4, abscissa=18) for n in range(1, 5)
        ]
    with pytest.raises(ValueError, match="unclear which"):
        wavefactor.read(text(tmp_path / "a", *parts))


def test_uff_roving_hammer_with_two_accelerometers(tmp_path):
    parts = [nodes([(0.1 * n, 0, 0) for n in range(6)])]
    for rsp in (1, 6):
        parts += [function(field(12), (rsp, 3), (n, 3), kind=4, abscissa=18) for n in range(1, 7)]
    with pytest.raises(ValueError, match="unclear which") as error:
        wavefactor.read(text(tmp_path / "a", *parts))
    first = str(error.value).split("among '")[1].split("'")[0]
    assert len(wavefactor.read(tmp_path / "a", first).values) == 6


def test_uff_narrow_strip_is_no_line(tmp_path):
    # Two rows of 40 points, 5 mm apart and turned by 30 degrees.
    along, across = np.array([0.866, 0.5, 0]), np.array([-0.5, 0.866, 0])
    points = [0.01 * i * along + 0.005 * j * across for j in range(2) for i in range(40)]
    parts = [function(row, (n, 3)) for n, row in enumerate(field(80, 12), start=1)]
    scan = wavefactor.read(text(tmp_path / "a", nodes(points), *parts))
    assert scan.positions is None
    assert_allclose(scan.points, np.array(points)[:, :2], atol=1e-6)


def test_uff_padding_beyond_the_declared_count(tmp_path):
    parts = [function(row, (n, 3), pad=2) for n, row in enumerate(field(3, 10), start=1)]
    assert wavefactor.read(text(tmp_path / "a", *parts)).values.shape == (3, 10)


def test_uff_cylindrical_nodes(tmp_path):
    # Dataset 18 makes system 1 cylindrical: the nodes lie on a ring, 10 degrees apart.
    axes = ["".join(f"{v:13.5E}" for v in row) for row in ([0, 0, 0, 1, 0, 0], [1, 0, 1])]
    system = dataset(18, [f"{1:10d}{1:10d}{0:10d}{1:10d}{1:10d}", "CS1", *axes])
    ring = nodes([(0.1, 10.0 * n, 0) for n in range(6)], system=1)
    parts = [function(row, (n, 3)) for n, row in enumerate(field(6, 12), start=1)]
    scan = wavefactor.read(text(tmp_path / "a", system, ring, *parts))
    assert scan.dx is scan.positions is None
    assert any("curved coordinate systems" in note for note in scan.notes)


def test_uff_powers_have_no_sign_and_yield_to_responses(tmp_path):
    responses = [function(field(12), (n, 3), (1, 3), kind=4, abscissa=18) for n in (1, 2)]
    coherences = [function(np.ones(12), (n, -3), (1, 3), kind=6, abscissa=18) for n in (1, 2)]
    path = text(tmp_path / "a", *responses, *coherences)
    assert_allclose(wavefactor.read(path).values, [field(12)] * 2)
    assert_allclose(wavefactor.read(path, "coherence-velocity-z").values, 1)


# ---- TDMS


def test_tdms_start_time_of_each_channel(tmp_path):
    starts = np.datetime64("2024-01-01") + np.array([0, 3], "m8[ms]")
    timing = [{"wf_increment": 1e-3, "wf_start_time": start} for start in starts]
    path = tdms(tmp_path / "a", zip("ab", field(2, 40), timing, strict=True))
    assert shifted(wavefactor.read(path), 1, 3)


def test_tdms_channel_of_times(tmp_path):
    channels = [("Time", 2.0 * np.arange(40), {"unit_string": "ms"}), ("a", field(40), {})]
    scan = wavefactor.read(tdms(tmp_path / "a", channels))
    assert (scan.channels, scan.dt) == (("a",), 0.002)


def test_tdms_spectrum_named_by_wf_xname(tmp_path):
    props = {"wf_increment": 2.5, "wf_start_offset": 0.0, "wf_xname": "Frequency"}
    scan = wavefactor.read(
        tdms(tmp_path / "a", [(f"ai{n}", r, props) for n, r in enumerate(field(3, 40))])
    )
    assert scan.dt is None and scan.frequencies[1] == 2.5


# ---- LabVIEW


def test_lvm_gap_between_segments(tmp_path):
    # X0 puts the second segment 10 samples after the end of the first.
    scan = wavefactor.read(
        lvm(tmp_path / "a", [(field(2, 40), 0, 1e-3), (field(2, 40), 0.05, 1e-3)])
    )
    assert scan.values.shape == (2, 90)


def test_lvm_x0_of_each_channel(tmp_path):
    assert shifted(
        wavefactor.read(lvm(tmp_path / "a", [(field(3, 40), [0, 0, 0.01], 1e-3)])), 2, 10
    )


def test_lvm_unused_channel_has_its_own_delta_x(tmp_path):
    path = lvm(tmp_path / "a", [(field(2, 40), 0, 1e-3)], x_columns="One")
    lines = (
        path.read_text().replace("Channels\t2", "Channels\t3").replace("\t40\t40", "\t40\t40\t0")
    )
    lines = lines.replace("0.001000\t0.001000\n", "0.001000\t0.001000\t1.000000\n")
    assert wavefactor.read(text(path, lines.replace("ai1\t", "ai1\tUntitled\t"))).dt == 1e-3


# ---- HDF5, NetCDF and MATLAB


def test_hdf5_unit_of_a_step_in_a_second_attribute(tmp_path):
    # PRODML 2.1 writes "<name>.uom", and 2.0 "<name>Unit".
    attrs = {"SpatialSamplingInterval": 2.0, "SpatialSamplingInterval.uom": "ft"}
    assert wavefactor.read(hdf5(tmp_path / "a", attrs, u=field(6, 40))).dx == pytest.approx(0.6096)


def test_hdf5_dt_outranks_a_rate_elsewhere(tmp_path):
    # OptoDAS's layout.
    steps = {"acqSpec/rate": 1e8, "header/dt": 0.002}
    assert wavefactor.read(hdf5(tmp_path / "a", data=field(40, 6), **steps)).dt == 0.002


def test_hdf5_nanoseconds_since_1970(tmp_path):
    # DASCore's own layout.
    times = (1_600_000_000 * 10**9 + 500_000 * np.arange(40), {"is_datetime64": 1})
    path = hdf5(tmp_path / "a", data=field(6, 40), _coord_time=times)
    assert wavefactor.read(path).dt == pytest.approx(5e-4)


def test_hdf5_prodml_time_vector(tmp_path):
    times = (1_600_000_000 * 10**6 + 1000 * np.arange(20), {"Uom": "us"})
    scan = wavefactor.read(hdf5(tmp_path / "a", RawData=field(20, 40), RawDataTime=times))
    assert (scan.values.shape, scan.dt) == ((40, 20), pytest.approx(1e-3))


def test_hdf5_steps_stored_as_text(tmp_path):
    # Silixa's HDF5.
    attrs = {"SamplingFrequency[Hz]": "500", "SpatialResolution[m]": "2"}
    scan = wavefactor.read(hdf5(tmp_path / "a", Acoustic=(field(40, 6), attrs)))
    assert (scan.dt, scan.dx) == (0.002, 2)


def test_steps_that_disagree_are_left_to_the_user(tmp_path):
    scan = wavefactor.read(hdf5(tmp_path / "a", u=field(6, 40), dt=0.001, fs=500))
    assert scan.dt is None
    assert any("disagree on dt; give --dt" in note for note in scan.notes)


def test_a_stated_rate_explains_times_without_a_unit(tmp_path):
    path = hdf5(tmp_path / "a", u=field(6, 40), t=0.5 * np.arange(40), fs=2000)
    assert wavefactor.read(path).dt == 5e-4


def test_complex_values_take_the_frequencies_of_two_axes_that_fit(tmp_path):
    axes = {"t": 1e-3 * np.arange(40), "f": 25.0 * np.arange(40)}
    assert wavefactor.read(hdf5(tmp_path / "a", H=1j * field(6, 40), **axes)).frequencies[1] == 25
    assert wavefactor.read(hdf5(tmp_path / "a", u=field(6, 40), **axes)).dt == 1e-3


@pytest.mark.parametrize("width", [2, 3])
def test_a_matrix_of_scattered_points(tmp_path, width):
    points = np.random.default_rng(1).uniform(size=(9, width))
    scan = wavefactor.read(hdf5(tmp_path / "a", u=field(9, 40), coords=points))
    assert (scan.values.shape, scan.positions) == ((9, 40), None)
    assert_allclose(scan.points, points)


def test_matlab_4_big_endian(tmp_path):
    values = field(3, 40)
    head = struct.pack(">5i", 1000, 3, 40, 0, 2) + b"u\0"
    (tmp_path / "a").write_bytes(head + values.T.astype(">f8").tobytes())
    assert_allclose(scipy.io.loadmat(str(tmp_path / "a"), appendmat=False)["u"], values)
    assert_allclose(wavefactor.read(tmp_path / "a").values, values)


def test_hdf5_dimensions_attribute(tmp_path):
    data = (field(20, 40), {"Dimensions": [b"time", b"locus"]})
    assert wavefactor.read(hdf5(tmp_path / "a", RawData=data)).values.shape == (40, 20)


def test_matlab_dy(tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"u": field(8, 9, 40), "dx": 1e-3, "dy": 2e-3, "dt": 1e-6})
    scan = wavefactor.read(tmp_path / "a.mat")
    assert (scan.dx, scan.dy) == (1e-3, 2e-3)


def test_matlab_meshgrid_coordinates(tmp_path):
    x, y = np.meshgrid(1e-3 * np.arange(8), 1e-3 * np.arange(9))
    scipy.io.savemat(tmp_path / "a.mat", {"u": field(9, 8, 40), "X": x, "Y": y})
    assert wavefactor.read(tmp_path / "a.mat", "u").dx == pytest.approx(1e-3)


def test_matlab_point_list_on_a_slanted_line(tmp_path):
    steps = np.arange(6.0)
    scipy.io.savemat(
        tmp_path / "a.mat", {"u": field(6, 40), "x": 0.003 * steps, "y": 0.004 * steps}
    )
    assert wavefactor.read(tmp_path / "a.mat").dx == pytest.approx(0.005)


def test_matlab_point_list_of_a_plane(tmp_path):
    x, y = (c.ravel() for c in np.meshgrid(1e-3 * np.arange(5), 1e-3 * np.arange(4), indexing="ij"))
    scipy.io.savemat(tmp_path / "a.mat", {"u": field(20, 100), "x": x, "y": y})
    scan = wavefactor.read(tmp_path / "a.mat")
    assert_allclose(scan.values, field(20, 100).reshape(5, 4, 100))
    assert (scan.dx, scan.dy, scan.points) == (1e-3, None, None)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_default_fill_of_integers(tmp_path, form):
    # The fourth row was never written, so it holds -32767.
    path = netcdf(
        tmp_path / "a", (100 * field(3, 40)).astype("i2"), form, rows=4, scale_factor=0.01
    )
    assert np.isnan(wavefactor.read(path).values[3]).all()


@pytest.mark.parametrize(
    "unit, metres", [("centimeters", 1e-2), ("micrometers", 1e-6), ("kilometers", 1e3)]
)
def test_netcdf_spelled_lengths(tmp_path, unit, metres):
    path = netcdf(tmp_path / "a", field(4, 40), x=np.arange(4), x_unit=unit)
    assert wavefactor.read(path).dx == pytest.approx(metres)


def test_netcdf_time_without_a_dimension_of_its_own_name(tmp_path):
    with netCDF4.Dataset(tmp_path / "a", "w") as file:
        file.createDimension("sample", 20), file.createDimension("sensor", 20)
        file.createVariable("u", "f8", ("sample", "sensor"))[:] = field(20, 20)
        file.createVariable("time", "f8", ("sample",))[:] = 1e-3 * np.arange(20)
    assert_allclose(wavefactor.read(tmp_path / "a").values, field(20, 20).T)


def test_netcdf_dimension_of_another_group(tmp_path):
    with netCDF4.Dataset(tmp_path / "a", "w") as file:
        file.createDimension("x", 4), file.createDimension("time", 40)
        file.createVariable("x", "f8", ("x",))[:] = np.arange(4)
        other, run = file.createGroup("calibration"), file.createGroup("run")
        other.createDimension("x", 4)
        other.createVariable("x", "f8", ("x",))[:] = 7 * np.arange(4)
        run.createVariable("u", "f8", ("x", "time"))[:] = field(4, 40)
    assert wavefactor.read(tmp_path / "a").dx == 1


def test_netcdf_time_bounds_are_no_wavefield(tmp_path):
    path = netcdf(tmp_path / "a", field(4, 40))
    with netCDF4.Dataset(path, "a") as file:
        file.createDimension("nv", 2)
        time = file.createVariable("time", "f8", ("time",))
        time[:], time.bounds = np.arange(40), "time_bnds"
        file.createVariable("time_bnds", "f8", ("time", "nv"))[:] = np.arange(40)[:, None] + [0, 1]
    assert wavefactor.read(path).values.shape == (4, 40)


def test_uneven_y_is_not_taken_for_dx(tmp_path):
    y = 1e-3 * np.array([0, 1, 2, 4, 8, 16, 32, 64, 128])
    scan = wavefactor.read(hdf5(tmp_path / "a", u=field(8, 9, 40), x=1e-3 * np.arange(8), y=y))
    assert scan.dx is None and any("even" in note for note in scan.notes)


# ---- xlsx


def workbook(path, rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in book.active["A"][1:] if formats else ():
        cell.number_format = formats
    book.save(path)
    return path


def test_xlsx_clock_finer_than_a_millisecond(tmp_path):
    rows = [[0.5 + k * 1e-4 / 86400, *row] for k, row in enumerate(field(25, 3).tolist())]
    path = workbook(tmp_path / "a.xlsx", [["Time", "A1", "A2", "A3"], *rows], "hh:mm:ss.000")
    assert wavefactor.read(path).dt == pytest.approx(1e-4, rel=1e-3)


def test_xlsx_merged_names_over_real_and_imaginary(tmp_path):
    rows = [[10.0 * k + 10, *row] for k, row in enumerate(field(30, 4).tolist())]
    head = [["Frequency (Hz)", "P1", None, "P2", None], [None, "Real", "Imag", "Real", "Imag"]]
    assert wavefactor.read(workbook(tmp_path / "a.xlsx", head + rows)).values.shape == (2, 30)


# ---- Tables with a row for each sensor


def sensor_rows(path, names, positions):
    lines = ["Sensor,Position (mm)," + ",".join(f"{0.5 * k} ms" for k in range(10))]
    for name, position, row in zip(names, positions, field(len(names), 10).tolist(), strict=True):
        lines.append(",".join(map(str, [name, position, *row])))
    return text(path, "\n".join(lines), "\n")


def test_table_spoiled_first_sensor_is_not_dropped(tmp_path):
    path = sensor_rows(tmp_path / "a", "ABCDE", ["about 10", 22.5, 35, 47.5, 60])
    with pytest.raises(ValueError, match="line 2"):
        wavefactor.read(path)


def test_table_empty_column_of_names(tmp_path):
    scan = wavefactor.read(sensor_rows(tmp_path / "a", [""] * 5, [10, 22.5, 35, 47.5, 60]))
    assert (scan.values.shape, scan.dt, scan.dx) == ((5, 10), 5e-4, 0.0125)


def test_table_sample_that_rises_across_the_sensors(tmp_path):
    # A wave longer than the array: at many instants it rises or falls from end to end.
    x, t = 0.01 * np.arange(8)[:, None], 5e-4 * np.arange(40)
    wave = np.sin(2 * np.pi * (x / 0.5 - 110 * t)).round(4)
    lines = ["Position (mm)," + ",".join(f"{1e3 * k:g} ms" for k in t)]
    lines += [",".join(map(str, [10 * n + 5, *row])) for n, row in enumerate(wave.tolist())]
    assert_allclose(wavefactor.read(text(tmp_path / "a", "\n".join(lines), "\n")).values, wave)


# ---- Layouts met in public measured files


def response():
    t = np.arange(2000) / 1000
    y = np.exp(-0.5 * np.pi * t) * np.sin(100 * np.pi * t)
    return t, y, np.fft.rfftfreq(2000, 1e-3), np.fft.rfft(y)


def test_columns_named_real_and_complex_are_one_sensor(tmp_path):
    _, _, f, H = response()
    head = "freq (Hz)\treal\tcomplex"
    np.savetxt(tmp_path / "a", np.c_[f, H.real, H.imag], delimiter="\t", header=head, comments="")
    assert_allclose(wavefactor.read(tmp_path / "a").values, [H])


def test_analyser_export_with_a_clock_in_its_header(tmp_path):
    # Row number, frequency, real and imaginary part, under "key: value" lines.
    _, _, f, H = response()
    head = "Data Type:\tComplex\t \t \nX-Axis unit:\tHz\t \t \nDate:\t \t02/03/2021\t \n"
    head += "Time:\t \t09:30:00:250\t \nRelative time:\t \t 0.00000e+000\t "
    table = np.c_[1 + np.arange(len(f)), f, H.real, H.imag]
    np.savetxt(tmp_path / "a", table, ["%d", "%e", "%e", "%e"], "\t", header=head, comments="")
    scan = wavefactor.read(tmp_path / "a")
    assert scan.values.shape == (1, len(f))
    assert_allclose(scan.frequencies, f)


def test_matlab_cell_of_time_and_signal_pairs(tmp_path):
    t, y, _, _ = response()
    cells = np.empty((3, 2), object)
    for row in range(3):
        cells[row] = [t[None], (row + 1) * y[None]]
    scipy.io.savemat(tmp_path / "a.mat", {"runs": cells})
    scan = wavefactor.read(tmp_path / "a.mat")
    assert (scan.values.shape, scan.dt) == ((3, 2000), pytest.approx(1e-3))
