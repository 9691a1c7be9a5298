import numpy as np
import pandas as pd
import pytest
from scipy.signal import find_peaks

from wavefactor import dispersion
from wavefactor.cli.main import main

X, T = np.arange(32.0), np.arange(64)


def tone(k, phase=0.0, x=X):
    return np.cos(2 * np.pi * T / 8 - k * x[:, None] + phase)


@pytest.mark.parametrize("seed", range(10))
def test_waves_half_a_bin_apart_are_told_apart_at_20_db(seed):
    generator, half_bin = np.random.default_rng(seed), np.pi / len(X)
    k = generator.uniform(0.5, 2) + np.array([0, half_bin])
    Y = tone(k[0]) + tone(k[1], phase=generator.uniform(0.5, 2.5))
    Y += 0.1 * Y.std() * generator.standard_normal(Y.shape)
    image = np.abs(np.fft.ifft(np.fft.rfft(Y)[:, 8], 1024))
    assert len(find_peaks(image, height=0.5 * image.max())[0]) == 1
    found = dispersion(Y).nlargest(2, "amplitude")["wavenumber_rad_m"]
    assert np.allclose(sorted(found), k, atol=half_bin / 4)


def test_directions_amplitudes_and_units_with_a_dead_sensor():
    Y = 3 * tone(0.83) + tone(-0.83)
    Y[7] = np.nan
    table = dispersion(Y, dx=0.5, dt=1e-3)
    assert table["direction"].tolist() == [1, -1]
    assert np.allclose(table["amplitude"], [3, 1], rtol=1e-3)
    assert np.allclose(table["velocity_m_s"], 2 * np.pi * 125 / 1.66, rtol=1e-3)


def test_spectra_at_uneven_positions_give_wavenumber_and_decay():
    x, hertz = np.sort(np.random.default_rng(0).uniform(0, 2, 20)), np.array([10.0, 40.0])
    table = dispersion(
        np.exp(-np.outer(x, 0.4 + 2j * np.sqrt(hertz))), positions=x, frequencies=hertz
    )
    assert np.allclose(table["wavenumber_rad_m"], 2 * np.sqrt(hertz), rtol=1e-3)
    assert np.allclose(table["attenuation_np_m"], 0.4, rtol=1e-2)


def test_points_beyond_two_samples_a_wavelength_are_marked():
    hertz = np.arange(1, 30) / 41
    table = dispersion(np.exp(-2j * np.pi * np.outer(X, hertz)), frequencies=hertz)
    assert table["aliased"].tolist() == (hertz > 0.5).tolist()


def test_noise_and_silence_give_hardly_a_wave():
    assert len(dispersion(np.random.default_rng(0).standard_normal((32, 64)))) <= 2
    assert dispersion(np.zeros((8, 16))).empty


@pytest.mark.parametrize(
    ("shape", "options", "cause"),
    [
        ((3, 8), {}, "at least 4"),
        ((8, 1), {}, "no frequency"),
        ((8, 8), {"dt": 0}, "dt must"),
        ((8, 8), {"frequencies": [1.0]}, "give 8 frequencies"),
    ],
)
def test_bad_input_is_named(shape, options, cause):
    with pytest.raises(ValueError, match=cause):
        dispersion(np.ones(shape), **options)


def test_the_command_writes_the_table(tmp_path):
    np.save(tmp_path / "scan.npy", tone(0.83))
    main(["dispersion", str(tmp_path / "scan.npy"), "--dx", "2", "--out", str(tmp_path)])
    assert np.allclose(pd.read_csv(tmp_path / "dispersion.csv")["wavenumber_rad_m"], [0.415])
