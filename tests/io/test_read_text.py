"""Delimited text, as people and their programs save it."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wavefactor.io.detection import detect
from wavefactor.io.reader import read

FIELD = np.random.default_rng(0).normal(scale=30, size=(3, 40)).round(4)
TIMES_MS = 0.5 * np.arange(40)
NAMES = ("Entrée", "Milieu", "Sortie")
FRAME = pd.DataFrame({"Time (ms)": TIMES_MS, **dict(zip(NAMES, FIELD, strict=True))})
CLEAN = FRAME.to_csv(index=False, lineterminator="\n")
HEADER, _, BODY = CLEAN.partition("\n")


@pytest.fixture
def read_text(tmp_path):
    def write_and_read(text, encoding="utf-8", **options):
        path = tmp_path / "scan.dat"
        path.write_bytes(text.encode(encoding))
        return read(path, **options)

    return write_and_read


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


def with_cell(line, column, cell):
    rows = [row.split(",") for row in CLEAN.splitlines()]
    rows[line - 1][column - 1] = cell
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read_text, encoding):
    scan = read_text(CLEAN, encoding)
    assert_array_equal(scan.values, FIELD)
    assert scan.channels == NAMES


FORMS = {
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": FRAME.to_csv(index=False, sep=";", decimal=","),
    "tabs": FRAME.to_csv(index=False, sep="\t", decimal=","),
    "quoted decimal commas": FRAME.to_csv(index=False, decimal=","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "aligned": FRAME.to_string(index=False),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "row numbers": FRAME.to_csv(),
    "titles": 'Beam test, run 3\n2024\n\nGain,10\n"a\nb"\n' + CLEAN,
    "commented header": "# Beam test\n# " + CLEAN,
    "unit row": f"Time,{','.join(NAMES)}\nms,mm,mm,mm\n{BODY}",
    "settings row": f"{HEADER}\nGain,10,10,20\n{BODY}",
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n") + ",,,\n" * 300,
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "margin": "," + CLEAN.replace("\n", "\n,"),
    "totals": CLEAN + "Total,1,2,3\nEnd of data\n",
    "typeset minus": CLEAN.replace("-", "−"),
    "wide brackets": CLEAN.replace("(ms)", "（ms）"),
    "time last": FRAME[[*NAMES, "Time (ms)"]].to_csv(index=False),
    "newest first": FRAME[::-1].to_csv(index=False),
    "one time missing": with_cell(2, 1, ""),
    "a row for each sensor": FRAME.T.to_csv(header=False),
    "a row for each value": FRAME.melt("Time (ms)").to_csv(index=False),
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_read_like_the_clean_file(read_text, form):
    scan = read_text(FORMS[form])
    assert_array_equal(scan.values, FIELD)
    assert (scan.dt, scan.channels) == (0.0005, NAMES)


@pytest.mark.parametrize("stored", [FIELD, FIELD.T, FIELD + 1j * FIELD[::-1]])
def test_bare_numbers_take_the_longer_axis_as_time(tmp_path, stored):
    np.savetxt(tmp_path / "scan.txt", stored)
    scan = read(tmp_path / "scan.txt")
    assert_array_equal(scan.values, stored if len(stored) == 3 else stored.T)
    assert any("longer" in note for note in scan.notes)


@pytest.mark.parametrize("index", [True, False])
def test_default_labels_of_a_dataframe_are_not_data(read_text, index):
    scan = read_text(pd.DataFrame(FIELD.T).to_csv(index=index))
    assert_array_equal(scan.values, FIELD)
    assert scan.dt is scan.positions is None


def test_unnamed_time_column_is_an_axis(read_text):
    scan = read_text(BODY)
    assert_array_equal(scan.values, FIELD)
    assert scan.dt == 0.5
    assert any("seconds were assumed" in note for note in scan.notes)


def test_frequency_column_is_an_axis(read_text):
    scan = read_text(CLEAN.replace("Time (ms)", "f [kHz]"))
    assert_allclose(scan.frequencies, 1000 * TIMES_MS)
    assert scan.dt is None


@pytest.mark.parametrize(
    "header",
    [
        "t,0 mm,25 mm,50 mm",
        "t,x=0,x=0.025,x=0.05",
        ",0,0.025,0.05",
        "t,a,b,c\nx (cm),0,2.5,5",
        "t,a,b,c\n,0,0.025,0.05",
    ],
)
def test_positions_in_the_header(read_text, header):
    scan = read_text(f"{header}\n{BODY}")
    assert_array_equal(scan.values, FIELD)
    assert_allclose(scan.positions, [0, 0.025, 0.05])
    assert scan.dx == 0.025


def test_a_bare_first_row_of_positions(read_text):
    scan = read_text(table("0.1,0.25,0.7", *FIELD / 7))
    assert_array_equal(scan.values, FIELD / 7)
    assert_allclose(scan.positions, [0.1, 0.25, 0.7])


def test_real_and_imaginary_columns_are_joined(read_text):
    scan = read_text(table("f,H1 real,H1 imag", TIMES_MS, *FIELD[:2]))
    assert_array_equal(scan.values, [FIELD[0] + 1j * FIELD[1]])
    assert scan.channels == ("H1",)


def test_sensors_named_like_axes_stay_sensors(read_text):
    assert read_text(f"t,x,F,T\n{BODY}").channels == ("x", "F", "T")


@pytest.mark.parametrize(
    "title",
    [
        "Sample rate: 2 kHz | Sensor spacing (mm) = 12,5",
        "fs,2000,2000\ndx,0.0125",
        "# dt=5e-4 dx=0.0125",
        "Sampling frequency 2 000 Hz; spacing 1.25 cm",
    ],
)
def test_steps_stated_above_the_table(read_text, title):
    scan = read_text(table(f"{title}\na,b,c", *FIELD))
    assert (scan.dt, scan.dx) == (0.0005, 0.0125)


@pytest.mark.parametrize("style", ["%Y-%m-%dT%H:%M:%S.%fZ", "%d %b %Y %H:%M:%S.%f", "%H:%M:%S.%f"])
def test_time_stamps_across_midnight(read_text, style):
    stamps = pd.date_range("2024-03-01 23:59:59.9", periods=40, freq="10ms").strftime(style)
    assert read_text(table("when,a,b,c", stamps, *FIELD)).dt == pytest.approx(0.01)


def test_milliseconds_since_1970(read_text):
    stamps = 1_700_000_000_000 + 10 * np.arange(40)
    assert read_text(table("timestamp,a,b,c", stamps, *FIELD)).dt == pytest.approx(0.01)


@pytest.mark.parametrize("digits", [3, 4])
def test_rounded_times_give_the_mean_step(read_text, digits):
    scan = read_text(table("time,a,b,c", (np.arange(40) / 3000).round(digits), *FIELD))
    assert_array_equal(scan.values, FIELD)
    assert scan.dt == pytest.approx(1 / 3000, rel=0.01)


def test_skipped_rows_become_missing_samples(read_text):
    expected = FIELD.copy()
    expected[:, [7, 20, 21]] = np.nan
    assert_array_equal(read_text(FRAME.drop([7, 20, 21]).to_csv(index=False)).values, expected)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[(mark, np.nan) for mark in ("", "NaN", "n/a", "#DIV/0!", "-")],
        ("1.5D-3", 0.0015),
        ('"1,234.5"', 1234.5),
        ("1 234.5", 1234.5),
        ("1.5 - 2i", 1.5 - 2j),
        ("(1+2j)", 1 + 2j),
    ],
)
def test_spellings_of_a_cell(read_text, cell, value):
    expected = FIELD.astype(type(value))
    expected[1, 0] = value
    assert_array_equal(read_text(with_cell(2, 3, cell)).values, expected)


def test_one_column_with_decimal_commas(read_text):
    assert_array_equal(read_text("0,05\n-1,5\n2,25\n").values, [[0.05, -1.5, 2.25]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (HEADER, "no rows of numbers"),
        (with_cell(2, 1, "about 0"), "line 2, column 1: 'about 0'"),
        (with_cell(9, 3, "oops"), "line 9, column 3: 'oops'"),
        (with_cell(41, 3, "oops"), "line 41, column 3"),
        (with_cell(9, 3, "1,5"), "line 9 has 5 cells"),
        (with_cell(9, 1, "99"), "times do not rise evenly"),
        (CLEAN[:-12], "truncated"),
        ("a\tb\n1,234\t7\n2,500\t12\n", "may mean"),
        ("t,a,b\n0,1 mV,3\n1,2 mV,4\n", "units in its cells"),
        (table("date,a,b,c", 45000 + TIMES_MS / 86400, *FIELD), "days"),
        (table("t,a,t,b", TIMES_MS, FIELD[0], 2 * TIMES_MS, FIELD[1]), "columns disagree"),
        (table("f,magnitude,phase", TIMES_MS, *FIELD[:2]), "real and imaginary"),
        ("[[1, 2], [3, 4]]", "JSON"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_name_their_cause(read_text, text, cause):
    with pytest.raises(ValueError, match=cause):
        read_text(text)


CELLS = st.sampled_from(
    [
        "0",
        "1",
        "2",
        "-2.5",
        "1,234",
        "1e999",
        "nan",
        "",
        "1+2j",
        "10:00:01",
        "0001-01-01T00:00:00+01:00",
        "fs = 1e-320",
        "t",
        "x",
        "Hz",
        '"',
        "#",
    ]
)
TABLES = st.builds(
    lambda rows, delimiter: "\n".join(map(delimiter.join, rows)),
    st.lists(st.lists(CELLS | st.text(max_size=3), max_size=5), max_size=8),
    st.sampled_from(",;\t "),
)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(TABLES.map(str.encode) | st.binary(max_size=40))
def test_any_text_reads_or_is_refused_in_the_readers_own_words(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "arbitrary.txt"
    path.write_bytes(content)
    try:
        scan = read(path)
    except ValueError as error:
        # A cause would be a fault that the reader's catch-all had put into words.
        if error.__cause__ is not None and not content.startswith(b"PK"):
            assert detect(path) not in ("delimited", "labview")
        assert len(str(error).splitlines()) == 1
    else:
        assert scan.values.ndim == 2
        assert all(step is None or 0 < step < np.inf for step in (scan.dx, scan.dt))
