import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import wavefactor
from wavefactor import plots

POSITIONS = np.array([0.3, 0.0, 0.1, 0.55, 0.2, 0.4, 0.7])
Y = np.outer(np.cos(6 * POSITIONS), np.sin(2 * np.pi * 50 * 1e-3 * np.arange(200)))


@pytest.fixture(scope="module")
def fit():
    return wavefactor.factorize(Y, gamma=10, lam=0.01, positions=POSITIONS, dt=1e-3)


@pytest.fixture
def ax():
    return Figure().subplots()


def peak(line):
    return line.get_xdata()[np.argmax(line.get_ydata())]


def test_a_wavefield_is_drawn_in_order_of_position(ax):
    assert plots.plot_wavefield(Y, POSITIONS, limit=2, ax=ax) is ax
    np.testing.assert_array_equal(ax.collections[0].get_array(), Y[np.argsort(POSITIONS)])
    assert ax.collections[0].get_clim() == (-2, 2)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("time (sample)", "position (m)")


@pytest.mark.parametrize("scale", [1e-150, 1e150])
def test_a_spectrum_peaks_at_the_tone_at_any_scale(ax, scale):
    assert peak(plots.plot_spectrum(scale * Y, 1e-3, ax=ax).lines[0]) == pytest.approx(50)


def test_a_mode_spectrum_peaks_at_its_frequency(fit, ax):
    assert peak(plots.plot_mode_spectra(fit, ax=ax).lines[0]) == pytest.approx(50)


def test_shapes_are_drawn_on_new_axes_by_default(fit):
    ax = plots.plot_mode_shapes(fit)
    pyplot.close(ax.figure)
    positions, shape = ax.lines[0].get_data()
    assert abs(np.corrcoef(shape, np.cos(6 * positions))[0, 1]) > 0.999
