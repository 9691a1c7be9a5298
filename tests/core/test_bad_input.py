"""Bad input gets a ValueError, or one line and exit code 2, that names the cause."""

import os
import sys
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import wavefactor
from wavefactor import plots
from wavefactor.cli.commands import COMMANDS
from wavefactor.cli.main import main

pytestmark = pytest.mark.filterwarnings("error")

Y = np.cos(np.subtract.outer(0.7 * np.arange(12), 0.5 * np.arange(40)))


@cache
def fit():
    return wavefactor.factorize(Y, gamma=1, lam=1)


def on_axes(plot):
    return lambda *given, **options: plot(*given, **options, ax=Figure().subplots())


FUNCTIONS = {
    "factorize": wavefactor.factorize,
    "estimator": lambda Y, **options: wavefactor.WaveInformedMF(**options).fit(np.transpose(Y)),
    "complete": wavefactor.complete,
    "dispersion": lambda Y, **options: wavefactor.dispersion(Y, **{"dx": 1, "dt": 1} | options),
    "segment": wavefactor.segment,
    "wavenumber_map": wavefactor.wavenumber_map,
    "plot_wavefield": on_axes(plots.plot_wavefield),
    "plot_spectrum": on_axes(plots.plot_spectrum),
}
ARRAYS = {
    "infinite": (np.where(Y > 0.99, np.inf, Y), "infinit"),
    "all NaN": (np.full_like(Y, np.nan), "nothing is observed|0 points"),
    "all masked": (np.ma.array(Y, mask=True), "nothing is observed|0 points"),
    "empty": (Y[:, :0], "empty|0 sample"),
    "text": (np.full(Y.shape, "a"), "numbers|string"),
    "text column": (pd.DataFrame(Y).assign(name="a"), "numbers|string"),
    "ragged": ([[1.0, 2.0], [3.0]], "inhomogeneous"),
    "one axis": (Y[0], "shape is|2D array"),
    "four axes": (Y[None, None], "shape is|dim 4"),
    "None": (None, "shape is|2D array"),
}


@pytest.mark.parametrize(
    ("function", "array"),
    [
        (function, array)
        for function in FUNCTIONS
        for array in ARRAYS
        # A plot shows missing values as such.
        if not (function.startswith("plot") and array.startswith("all"))
    ],
)
def test_a_bad_array(function, array):
    values, cause = ARRAYS[array]
    with pytest.raises(ValueError, match=cause):
        FUNCTIONS[function](values)


SETTINGS = {
    "factorize": ("gamma", "lam", "dx", "dt", "tol", "max_modes", "max_wavenumber", "boundary"),
    "estimator": ("gamma", "lam", "dx", "dt", "tol", "max_modes"),
    "complete": ("dx",),
    "dispersion": ("dx", "dt"),
    "segment": ("dx",),
    "wavenumber_map": ("dx",),
    "plot_wavefield": ("limit",),
    "plot_spectrum": ("dt",),
}


@pytest.mark.parametrize(
    ("function", "name"), [(function, name) for function in SETTINGS for name in SETTINGS[function]]
)
def test_a_bad_setting(function, name):
    for value in (-1, np.nan, np.inf, 10**400, 1j, "much", [1, 2, 3]):
        with pytest.raises(ValueError, match=f"{name} must"):
            FUNCTIONS[function](Y, **{name: value})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: wavefactor.factorize(Y, lam=1e-30), "lost in the rounding"),
        (lambda: wavefactor.factorize(Y, gamma=1e300), "gamma must be at most"),
        (lambda: wavefactor.factorize(Y, tol=1e300), "tol must be at most"),
        (lambda: wavefactor.factorize(Y, dt=1e-320), "dt must be at least"),
        (lambda: wavefactor.factorize(Y[..., None], dx=(1, 1e-9)), "give both in metres"),
        (lambda: fit().intervals(level=95), "level must"),
        (lambda: fit().intervals(n_resamples=0), "n_resamples must"),
        (lambda: plots.plot_mode_shapes(Y), "what factorize returns"),
        (lambda: plots.plot_mode_spectra(fit(), count=-1), "count must"),
        (lambda: plots.plot_mode_shapes(wavefactor.factorize(Y[:4, :4, None], 1, 1)), "a plane"),
        (lambda: plots.plot_wavefield(Y, times=[0, 1]), "times must be 40"),
        (lambda: fit().save(None), "path must"),
        (lambda: fit().save(os.devnull), "name a file"),
        (lambda: fit().save(Path(__file__) / "fit.npz"), "folder that exists"),
        (lambda: wavefactor.load(3), "path must"),
        (lambda: wavefactor.load(__file__), "no saved fit"),
        (lambda: wavefactor.read(None), "path must"),
        (lambda: wavefactor.read("~nobody's scan.npy"), "no such file"),
        (lambda: wavefactor.read("a" * 5000), "no such file"),
        (lambda: wavefactor.read(__file__, variable=0), "variable must be text"),
    ],
)
def test_a_bad_call(call, cause, monkeypatch):
    monkeypatch.setattr(Path, "replace", lambda *_: pytest.fail("nothing may be written"))
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(
    "function", ["factorize", "estimator", "complete", "dispersion", "segment", "plot_wavefield"]
)
def test_bad_positions(function):
    for first, cause in [
        ([1], "position 1 is repeated"),
        ([np.nan], "real, finite"),
        ([1j], "real, finite"),
        (["a"], "must hold numbers"),
        ([], "12 finite numbers"),
    ]:
        with pytest.raises(ValueError, match=cause):
            FUNCTIONS[function](Y, positions=[*first, *range(1, 12)])


def refusal(capsys, *arguments):
    assert main(list(map(str, arguments))) == 2
    (line,) = capsys.readouterr().err.splitlines()
    return line


@pytest.mark.parametrize("command", COMMANDS)
def test_each_subcommand_refuses_in_one_line(tmp_path, capsys, command):
    scan, out = tmp_path / "scan.npy", tmp_path / "out"
    for values, options, cause in [
        (ARRAYS["infinite"][0], (), "infinite"),
        (ARRAYS["all NaN"][0], (), "NaN"),
        (ARRAYS["empty"][0], (), "empty"),
        (ARRAYS["text"][0], (), "not numbers"),
        (Y, ("--dx", "-1"), "--dx: must be"),
        (Y, ("--dt", "nan"), "--dt: must be"),
        (Y, ("--variable", "u"), "no variable 'u'"),
        (Y, ("--time-axis", "5"), "not an axis"),
        (Y, ("--out", scan / "results"), "cannot write to"),
    ]:
        np.save(scan, values)
        assert cause in refusal(capsys, command, scan, "--out", out, *options)
    scan.write_bytes(scan.read_bytes()[:-8])
    assert "truncated" in refusal(capsys, command, scan, "--out", out)
    if command != "map":
        np.savez(tmp_path / "twice.npz", u=Y, x=[1, *range(1, 12)])
        assert "repeated" in refusal(capsys, command, tmp_path / "twice.npz", "--out", out)
    assert not list(out.glob("*"))


@contextmanager
def unprivileged():
    """Permissions do not bind root."""
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        yield
    finally:
        os.seteuid(user)


@pytest.mark.skipif(sys.platform == "win32", reason="it sets POSIX permissions")
def test_a_folder_or_a_file_that_is_closed_to_us(capsys):
    # The folders above tmp_path are closed to other users.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scan, secret = folder / "scan.npy", folder / "secret.npz"
        np.save(scan, Y)
        fit().save(secret)
        # This run also makes the imports, which another user may not be able to.
        refusal(capsys, "fit", scan, "--out", scan)
        for path, mode in ((scan, 0o444), (secret, 0), (folder, 0o555)):
            path.chmod(mode)
        with unprivileged():
            for command in COMMANDS:
                for out in (folder, folder / "new"):
                    assert "Permission denied" in refusal(capsys, command, scan, "--out", out)
            for call in (fit().save, wavefactor.load, wavefactor.read):
                with pytest.raises(ValueError, match=r"ermission (is )?denied"):
                    call(secret)
