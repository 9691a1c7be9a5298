"""Every way to head the rows and the columns of a table, in both orientations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from wavefactor.io.reader import read

PLACES_MM, TIMES_MS = np.array([5, 15, 25, 35, 45, 55, 65]), 0.5 * np.arange(40)
UNEVEN_MM = np.array([45, 5, 12.5, 30, 20, 61, 70])
PHASES = 2 * np.pi * (PLACES_MM[:, None] / 5000 - 0.11 * TIMES_MS)
FIELDS = {
    "noise": np.random.default_rng(0).normal(size=(7, 40)).round(4),
    # At many instants it rises evenly from the first sensor to the last, as an axis would.
    "long wave": np.sin(PHASES).round(6),
    "counts from rest": np.rint(np.arange(1, 8)[:, None] * 300 * np.sin(0.9 * TIMES_MS)).astype(
        int
    ),
}
NAMES = [f"Accel {letter}" for letter in "ABCDEFG"]
# The corner, a label for each sensor, and the positions that those give.
SENSORS = {
    "names": ("Sensor", NAMES, None),
    "places with units": ("", [f"{x} mm" for x in UNEVEN_MM], UNEVEN_MM),
    "places as equations": ("", [f"x={x / 1000}" for x in PLACES_MM], PLACES_MM),
    "bare even places": ("", PLACES_MM / 1000, PLACES_MM),
    "bare uneven places": ("", np.sort(UNEVEN_MM) / 1000, np.sort(UNEVEN_MM)),
}
SAMPLES = {
    "times with units": ("", [f"{t} ms" for t in TIMES_MS]),
    "times as equations": ("", [f"t={t / 1000}" for t in TIMES_MS]),
    "bare times": ("", TIMES_MS / 1000),
}


@pytest.fixture(params=FIELDS)
def field(request):
    return FIELDS[request.param]


@pytest.fixture
def read_rows(tmp_path):
    def write_and_read(rows, is_transposed=False):
        rows = zip(*rows, strict=True) if is_transposed else rows
        (tmp_path / "table").write_text("\n".join(",".join(map(str, row)) for row in rows))
        return read(tmp_path / "table")

    return write_and_read


def assert_scan(scan, field, places_mm, dt=5e-4):
    assert_allclose(scan.values, field)
    assert scan.dt == (dt and pytest.approx(dt))
    if places_mm is None:
        assert scan.positions is None
    else:
        assert_allclose(scan.positions, places_mm / 1000)


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize("samples", SAMPLES)
@pytest.mark.parametrize("sensors", SENSORS)
def test_labels_on_both_sides(read_rows, field, sensors, samples, is_transposed):
    (corner, labels, places), (_, times) = SENSORS[sensors], SAMPLES[samples]
    corner = "" if is_transposed else corner
    rows = [[corner, *times], *([label, *row] for label, row in zip(labels, field, strict=True))]
    assert_scan(read_rows(rows, is_transposed), field, places)


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize("sensors", ["names", "places with units", "places as equations"])
def test_times_named_in_the_corner(read_rows, field, sensors, is_transposed):
    _, labels, places = SENSORS[sensors]
    body = ([label, *row] for label, row in zip(labels, field, strict=True))
    assert_scan(read_rows([["Time (ms)", *TIMES_MS], *body], is_transposed), field, places)


@pytest.mark.parametrize("is_transposed", [False, True])
def test_a_zero_in_the_corner(read_rows, field, is_transposed):
    body = np.c_[np.sort(UNEVEN_MM) / 1000, field]
    scan = read_rows([[0, *TIMES_MS / 1000], *body], is_transposed)
    assert_scan(scan, field, np.sort(UNEVEN_MM))


@pytest.mark.parametrize("is_transposed", [False, True])
def test_bare_values_lose_nothing(read_rows, field, is_transposed):
    assert_scan(read_rows(field, is_transposed), field, None, None)


@pytest.mark.parametrize("is_transposed", [False, True])
def test_names_alone(read_rows, field, is_transposed):
    scan = read_rows([[name, *row] for name, row in zip(NAMES, field, strict=True)], is_transposed)
    assert_scan(scan, field, None, None)
    assert scan.channels == tuple(NAMES)


@pytest.mark.parametrize("samples", [*SAMPLES, "numbered"])
@pytest.mark.parametrize("has_names", [False, True])
def test_a_column_of_positions_in_any_order(read_rows, field, samples, has_names):
    times = SAMPLES[samples][1] if samples in SAMPLES else [f"t{n}" for n in range(40)]
    rows = [["Sensor", "Position (mm)", *times]]
    rows += [[name, x, *row] for name, x, row in zip(NAMES, UNEVEN_MM, field, strict=True)]
    scan = read_rows([row[not has_names :] for row in rows])
    assert_scan(scan, field, UNEVEN_MM, 5e-4 if samples in SAMPLES else None)


def test_columns_of_x_and_y_are_points(read_rows, field):
    head = ["Node", "x (mm)", "y (mm)", *SAMPLES["times with units"][1]]
    scan = read_rows([head, *np.c_[1 + np.arange(7), PLACES_MM, UNEVEN_MM, field]])
    assert_allclose(scan.values, field)
    assert_allclose(scan.points, np.c_[PLACES_MM, UNEVEN_MM] / 1000)


@pytest.mark.parametrize("line", [2, 5, 8])
def test_a_word_in_a_sensors_row_is_refused(read_rows, line):
    rows = [
        ["Sensor", *TIMES_MS],
        *([n, *row] for n, row in zip(NAMES, FIELDS["noise"], strict=True)),
    ]
    rows[line - 1][1] = "clipped"
    with pytest.raises(ValueError, match=f"line {line}, column 2"):
        read_rows(rows)


@pytest.mark.parametrize(("column", "head"), [(1, "n/a"), (1, "about 0"), (9, "peak")])
def test_a_sample_without_its_time_is_not_dropped(read_rows, column, head):
    rows = [["x (m)", *TIMES_MS / 1000], *np.c_[UNEVEN_MM, FIELDS["noise"]]]
    rows[0][column] = head
    with pytest.raises(ValueError, match=f"Column {column + 1} .* has no time"):
        read_rows(rows)


def test_a_sensor_with_negatives_in_brackets_is_not_dropped(read_rows):
    with pytest.raises(ValueError, match="signs or units"):
        read_rows([[a, f"({abs(b)})"] for a, b in FIELDS["noise"][:2].T])


@pytest.mark.parametrize("first", [0, 1])
def test_numbered_columns_are_all_sensors(read_rows, field, first):
    assert_scan(read_rows([first + np.arange(7), *field.T]), field, None, None)


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_row_for_each_value_of_a_plane(read_rows, order):
    movie = np.random.default_rng(1).normal(size=(4, 5, 6))
    axes = np.meshgrid(0.1 * np.arange(4), 0.2 * np.arange(5), 0.5 * np.arange(6), indexing="ij")
    scan = read_rows([[*"xytu"], *np.transpose([a.ravel(order) for a in (*axes, movie)])])
    assert_allclose(scan.values, movie)
    assert (scan.dx, scan.dy, scan.dt) == pytest.approx((0.1, 0.2, 0.5))


def test_an_analysers_export_at_steps_of_one_hertz(read_rows):
    titles = [["Data Type:", "Real"], ["X-Axis unit:", "Hz"], ["Date:", "", "02/03/2021"]]
    scan = read_rows([*titles, *np.c_[1 + np.arange(40), np.arange(40), FIELDS["noise"][0]]])
    assert (scan.frequencies[-1], scan.channels) == (39, None)


def test_a_row_of_units_under_magnitude_and_phase(read_rows):
    head = [["Frequency", "Magnitude", "Phase"], ["Hz", "dB", "deg"]]
    assert_allclose(read_rows([*head, *([f, 20, 90] for f in TIMES_MS)]).values, 10j)


H = FIELDS["noise"][:2] + 1j * FIELDS["noise"][2:4]
PARTS = {
    "grouped": {"A re": H[0].real, "B re": H[1].real, "A im": H[0].imag, "B im": H[1].imag},
    "polar": {
        **{"A magnitude (dB)": 20 * np.log10(abs(H[0])), "A phase (deg)": np.angle(H[0], deg=True)},
        **{"B magnitude": abs(H[1]), "B phase (deg)": np.angle(H[1], deg=True)},
        "coherence": abs(H[0]),
    },
}


@pytest.mark.parametrize("is_transposed", [False, True])
@pytest.mark.parametrize("parts", PARTS)
def test_parts_of_spectra(read_rows, parts, is_transposed):
    rows = [["Frequency (kHz)", *TIMES_MS], *([name, *row] for name, row in PARTS[parts].items())]
    scan = read_rows(rows, is_transposed)
    assert_allclose(scan.values, H)
    assert_allclose(scan.frequencies, 1000 * TIMES_MS)
