"""Odd but valid input gives the right answer at every entry point, with no warning."""

import io

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import wavefactor
from wavefactor import plots
from wavefactor.cli.main import main

pytestmark = pytest.mark.filterwarnings("error")

K = 0.7


def wave(phases, n_times):
    clean = np.cos(phases[..., None] - 0.5 * np.arange(n_times))
    return clean + np.random.default_rng(0).normal(0, 0.02, clean.shape)


LINE = wave(K * np.arange(24), 100)
PLANE = wave(K * np.add.outer(0.8 * np.arange(20), 0.6 * np.arange(16)), 38)


def with_row(Y, value):
    Y = Y.copy()
    Y[3] = value
    return Y


def masked(Y):
    return np.ma.masked_equal(with_row(Y, 30000), 30000)


ARRAYS = {
    "int16": lambda Y: np.clip(33000 * Y, -32768, 32767).astype(np.int16),
    "unsigned": lambda Y: (128 + 100 * Y).astype(np.uint8),
    "float32": lambda Y: (1e37 * Y).astype(np.float32),
    "long double": lambda Y: Y.astype(np.longdouble),
    "tiny": lambda Y: 1e-150 * Y,
    "huge": lambda Y: 1e150 * Y,
    "dead channel": lambda Y: with_row(Y, np.nan),
    "silent channel": lambda Y: with_row(Y, 0),
    "constant channel": lambda Y: with_row(Y, 0.5),
    "one time": lambda Y: Y[..., :1],
    "more positions than times": lambda Y: Y[..., :13],
    "masked": masked,
    "masked counts": lambda Y: masked((1000 * Y).astype(np.int16)),
    "masked rows": lambda Y: list(masked(Y)),
}
TABLES = {
    "DataFrame": pd.DataFrame,
    "nullable DataFrame": lambda Y: pd.DataFrame(with_row(Y, np.nan)).astype("Float64"),
}
FORMS = ARRAYS | TABLES


def strongest_wave(table):
    """An offset is a row too, with no wavenumber."""
    return table["wavenumber_rad_m"][table["wavenumber_rad_m"] > 0.1].iloc[0]


def by_saved_fit(Y, tmp_path):
    wavefactor.factorize(Y).save(tmp_path / "fit")
    fit = wavefactor.load(tmp_path / "fit")
    assert fit.certified
    assert len(fit.intervals(n_resamples=10)) == len(fit.modes)
    return strongest_wave(fit.modes)


def by_estimator(Y, tmp_path):
    X = (np.ma.array(Y) if isinstance(Y, list) else Y).T
    model = wavefactor.WaveInformedMF().fit(X)
    assert np.isfinite(model.transform(X)).all()
    assert np.isfinite(model.score(X))
    return strongest_wave(model.fit_.modes)


def by_completion(Y, tmp_path):
    filled = wavefactor.complete(Y)
    assert np.isfinite(filled).all()
    return by_segment(filled, tmp_path)


def by_dispersion(Y, tmp_path):
    table = wavefactor.dispersion(Y, dx=1, dt=1)
    return abs(table["wavenumber_rad_m"][table["amplitude"].idxmax()])


def by_segment(Y, tmp_path):
    return wavefactor.segment(Y)["wavenumber_rad_m"].item()


@pytest.mark.parametrize(
    ("measure", "form"),
    [
        (measure, form)
        for measure in (by_saved_fit, by_estimator, by_completion, by_dispersion, by_segment)
        for form in FORMS
        # One time holds no frequency.
        if (measure, form) != (by_dispersion, "one time")
    ],
)
def test_the_wavenumber_on_a_line(tmp_path, measure, form):
    assert measure(FORMS[form](LINE), tmp_path) == pytest.approx(K, rel=0.04)


@pytest.mark.parametrize(
    "field",
    [
        *(pytest.param(form(PLANE), id=name) for name, form in ARRAYS.items()),
        *(pytest.param(form(PLANE[..., 0]), id=name) for name, form in TABLES.items()),
    ],
)
def test_the_wavenumber_on_a_plane(field):
    assert np.nanmedian(wavefactor.wavenumber_map(field)) == pytest.approx(K, rel=0.04)


@pytest.mark.parametrize("form", ["int16", "tiny", "huge", "one time", "masked"])
def test_the_modes_of_a_plane(form):
    fit = wavefactor.factorize(ARRAYS[form](PLANE[:10, :8]))
    assert strongest_wave(fit.modes) == pytest.approx(K, rel=0.04)


@pytest.mark.parametrize("form", FORMS)
def test_plots_show_finite_values(form):
    Y = FORMS[form](LINE)
    figure = Figure(figsize=(2, 2))
    left, right = figure.subplots(2)
    low, high = plots.plot_wavefield(Y, ax=left).collections[0].get_clim()
    assert 0 < high == -low < np.inf
    frequencies, decibels = plots.plot_spectrum(Y, ax=right).lines[0].get_data()
    assert np.isfinite(decibels).all()
    if len(frequencies) > 1:
        assert frequencies[1 + decibels[1:].argmax()] == pytest.approx(0.08, abs=0.01)
    if form in ("tiny", "huge"):
        figure.savefig(io.BytesIO(), dpi=20)


def test_zeros_hold_no_wave():
    line, plane = np.zeros((8, 20)), np.zeros((8, 8, 20))
    assert wavefactor.factorize(plane).modes.empty
    assert wavefactor.factorize(line, gamma=1, lam=1e-300).modes.empty
    assert wavefactor.WaveInformedMF().fit_transform(line.T).shape == (20, 0)
    assert not wavefactor.complete(with_row(line, np.nan)).any()
    assert wavefactor.dispersion(line, dx=1, dt=1).empty
    for offset in (0, 0.1):
        assert_allclose(wavefactor.segment(line + offset).iloc[:, :3], [[0, 7, np.nan]])
        assert np.isnan(wavefactor.wavenumber_map(plane + offset)).all()


def test_steps_as_files_give_them():
    fit = wavefactor.factorize(LINE, dx=np.array([[0.5]]), dt=np.array(0.1))
    assert_allclose(fit.modes.iloc[0, :2], [5 / (2 * np.pi), 2 * K], rtol=0.01)


@pytest.mark.parametrize(
    ("command", "Y", "phrase"),
    [
        ("fit", ARRAYS["int16"](LINE), "1 mode accounts"),
        ("fit", ARRAYS["one time"](LINE), "1 mode accounts"),
        ("fit", 1e-150 * PLANE[:8, :8], "1 mode accounts"),
        ("segment", ARRAYS["unsigned"](LINE), "of one material"),
        ("segment", 0 * LINE, "No waves"),
        ("map", 1e150 * PLANE, "No region differs"),
        ("map", 0 * PLANE, "holds no wave"),
        ("complete", 1e150 * with_row(LINE, np.nan), "1 of the 24"),
        ("dispersion", 1e-150 * LINE, "<img"),
    ],
)
def test_the_command_gives_a_sensible_page(tmp_path, capsys, command, Y, phrase):
    np.save(tmp_path / "scan.npy", Y)
    options = ["--out", str(tmp_path), "--time-axis", "-1"]
    assert main([command, str(tmp_path / "scan.npy"), *options]) == 0
    out, err = capsys.readouterr()
    assert not err
    assert "nan" not in out.split()
    assert "--detrend" not in out
    assert phrase in (tmp_path / "report.html").read_text(encoding="utf-8")
