import io
import re
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
import pyuff

import wavefactor
from wavefactor.cli import progress
from wavefactor.cli.main import main
from wavefactor.cli.outputs import write_files
from wavefactor.metrics import mac
from wavefactor.report import survey

POSITIONS, TIMES = 0.1 * np.arange(1, 13), 1e-3 * np.arange(400)
FIXED = ("--gamma", "100", "--lam", "0.5")


def field(positions=POSITIONS):
    slow = np.outer(np.sin(5 * positions), np.sin(2 * np.pi * 40 * TIMES))
    fast = np.outer(np.sin(14 * positions), np.sin(2 * np.pi * 150 * TIMES))
    return 2 * slow + fast + np.random.default_rng(0).normal(0, 0.01, slow.shape)


@pytest.fixture
def fit(tmp_path, capsys):
    """Run the command on an array or a path, and give its exit code and what it printed."""

    def run(source, *options, name="scan.npy"):
        if isinstance(source, np.ndarray):
            np.save(tmp_path / name, source)
            source = tmp_path / name
        code = main(["fit", str(source), "--out", str(tmp_path / "out"), *options])
        return code, *capsys.readouterr()

    return run


def modes(tmp_path):
    return pd.read_csv(tmp_path / "out" / "modes.csv")


def page(tmp_path):
    return (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_defaults_give_modes_a_saved_fit_and_a_whole_page(fit, tmp_path):
    name = "<script>$a^$ é'.npy"
    code, out, err = fit(field(), "--dx", "0.1", "--dt", "1/1000", "--intervals", name=name)
    assert (code, err) == (0, "")
    assert "Axis 1 (columns)" in out
    assert "Certified" in out
    assert "unknown" not in out
    found = modes(tmp_path)
    np.testing.assert_allclose(found["frequency_hz"], [40, 150], rtol=1e-3)
    np.testing.assert_allclose(found["wavenumber_rad_m"], [5, 14], rtol=0.02)
    assert (found["frequency_hz_low"] <= found["frequency_hz_high"]).all()
    saved = wavefactor.load(tmp_path / "out" / "fit.npz")
    np.testing.assert_allclose(saved.modes["frequency_hz"], found["frequency_hz"])
    html = page(tmp_path)
    assert html.count('src="data:image/') == html.count("src=") == 5
    assert "no further resonance stands above" in html
    assert "<script>" not in html
    assert "&lt;script&gt;" in html


def test_unknown_steps_and_a_cap_are_said_on_the_terminal_and_the_page(fit, tmp_path):
    code, out, _ = fit(field(), *FIXED, "--max-modes", "1")
    assert code == 0
    for phrase in ("give --dx", "give --dt", "cycles/sample", "Not certified: it was capped"):
        assert phrase in out
        assert phrase in page(tmp_path)


@pytest.mark.parametrize("Y", [np.zeros((5, 50), np.int16), np.ones((1, 2)) * 1e-3])
def test_no_modes_still_give_a_table_and_a_page(fit, tmp_path, Y):
    assert fit(Y, *FIXED)[0] == 0
    assert modes(tmp_path).empty
    assert "No modes were found" in page(tmp_path)


def test_cleaning_leaves_the_mode_in_the_band_despite_gaps(fit, tmp_path):
    Y = field() + 50 * TIMES + 9
    Y[3], Y[5, 200] = np.nan, np.nan
    options = ("--dt", "1e-3", "--detrend", "--band", "0", "80", "--gamma", "100", "--lam", "2")
    assert fit(Y, *options)[0] == 0
    np.testing.assert_allclose(modes(tmp_path)["frequency_hz"], [40], rtol=0.01)
    assert "401 values missing" in page(tmp_path)


def test_an_offset_needs_no_cleaning(fit, tmp_path):
    assert fit(field() + 100, "--dt", "1e-3")[0] == 0
    np.testing.assert_allclose(modes(tmp_path)["frequency_hz"], [40, 150], rtol=1e-3)


def test_a_travelling_wave_is_explained_by_its_complex_shape(fit):
    out = fit(np.cos(np.subtract.outer(5 * POSITIONS, 2 * np.pi * 40 * TIMES)))[1]
    assert "1 mode accounts for 100.0%" in out


def test_shapes_go_out_by_frequency_as_a_table_and_a_universal_file(fit, tmp_path):
    assert fit(field(), "--dx", "0.1", "--dt", "1e-3")[0] == 0
    truths = [np.sin(k * POSITIONS) for k in (5, 14)]
    table = pd.read_csv(tmp_path / "out" / "mode_shapes.csv").groupby("frequency_order")
    nodes, *sets = pyuff.UFF(str(tmp_path / "out" / "mode_shapes.uff")).read_sets()
    np.testing.assert_allclose(nodes["x"], POSITIONS - 0.1, atol=1e-6)
    for truth, hertz, (_, rows), stored in zip(truths, (40, 150), table, sets, strict=True):
        assert mac(rows["real"] + 1j * rows["imaginary"], truth) > 0.999
        assert mac(stored["r3"], truth) > 0.999
        assert stored["eig"].imag == pytest.approx(2 * np.pi * hertz, rel=1e-3)


def test_spectra_at_uneven_positions_give_the_same_modes(fit, tmp_path):
    positions = POSITIONS + np.random.default_rng(1).uniform(-0.03, 0.03, len(POSITIONS))
    spectra, frequency = np.fft.rfft(field(positions)), np.fft.rfftfreq(len(TIMES), 1e-3)
    np.savez(tmp_path / "frf.npz", u=spectra, x=positions, frequency=frequency)
    assert fit(tmp_path / "frf.npz", *FIXED, "--band", "10", "inf")[0] == 0
    found = modes(tmp_path)[["frequency_hz", "wavenumber_rad_m"]]
    np.testing.assert_allclose(found, [[40, 5], [150, 14]], rtol=0.03)


def test_a_long_complex_record_is_shown_in_part(fit, tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "_MOST_TIMES", 100)
    monkeypatch.setattr(survey, "_MOST_POSITIONS", 6)
    monkeypatch.setattr(survey, "_BLOCK_VALUES", 500)
    Y = 1e150 * np.exp(1j * np.subtract.outer(5 * POSITIONS, 2 * np.pi * 40 * TIMES))
    assert fit(Y, "--gamma", "100", "--lam", "1e149")[0] == 0
    for phrase in ("for 100.0% of", "100 of 400 times", "One position in 2", "real part is drawn"):
        assert phrase in page(tmp_path)


@pytest.mark.parametrize(
    ("Y", "options", "cause"),
    [
        (np.ones((4, 50, 2)), "", "--variable '[:, :, 0]'"),
        (np.full((4, 50), np.inf), "--detrend", "infinite"),
        (np.full((4, 50), np.nan), "", "nothing is observed"),
        (field(), "--variable u", "no variable 'u'"),
        (field(), "--band 10 20", "give --dt"),
        (field(), "--band 300", "--band 300 inf"),
        (field(), "--band 20 10", "lower edge first"),
        (field(), "--dt 1/0", "--dt: must be a number above zero"),
        (field(), "--lam nan", "--lam: must be auto or"),
        (field(), "--gamma -1", "--gamma: must be auto or"),
        (field(), "--max-modes 1.5", "whole number"),
        (field(), "--gama 1", "--gama"),
    ],
)
def test_bad_input_gives_one_line(fit, tmp_path, Y, options, cause):
    code, _, err = fit(Y, *options.split())
    assert (code, err.count("\n")) == (2, 1)
    assert cause in err
    assert not list(tmp_path.glob("out/*"))


def test_an_output_folder_that_is_a_file_is_refused(fit, tmp_path):
    (tmp_path / "out").touch()
    code, _, err = fit(field())
    assert code == 2
    assert "it is a file" in err


def test_the_input_is_never_overwritten(fit, tmp_path):
    source = tmp_path / "out" / "modes.csv"
    source.parent.mkdir()
    np.savetxt(source, field().T, delimiter=",")
    before = source.read_bytes()
    assert fit(source)[0] == 2
    assert source.read_bytes() == before


def test_a_failed_write_keeps_every_earlier_result(tmp_path):
    def full_disk(path):
        raise OSError("no space left")

    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(OSError, match="no space"):
        write_files(tmp_path, {"a.csv": pd.DataFrame({"x": [1]}), "b": full_disk})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_text_in_a_table_is_no_formula(tmp_path):
    write_files(tmp_path, {"a.csv": pd.DataFrame({"=name": ["=1+1", "a"], "x": [-1.0, 2.0]})})
    assert (tmp_path / "a.csv").read_text() == "'=name,x\n'=1+1,-1.0\na,2.0\n"


def test_a_terminal_is_shown_the_stage(monkeypatch):
    shown = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if re.search(r"\[ *#+ *\].* fitting", text):
                shown.set()
            return len(text)

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.01)
    with progress.progress("reading") as stage:
        stage("fitting")
        assert shown.wait(60)


def test_help_loads_no_numerical_library():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "wavefactor", "fit", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert "--band LOW HIGH" in run.stdout
    assert "numpy" not in run.stderr


def test_the_measured_beam_gives_its_bending_modes(fit, tmp_path, shared_data):
    options = ("--variable", "[:, :, 0]", "--dt", "1/15000", "--band", "300", "inf")
    assert fit(shared_data / "ladisk_beam" / "displacements_lk.npy", *options)[0] == 0
    for frequency in (695.0, 1897.6):
        assert np.isclose(modes(tmp_path)["frequency_hz"], frequency, rtol=0.01).sum() == 1
