"""The wavenumbers and shapes of beams and of a drum, with an operator and without."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavefactor
from wavefactor.core.geometry import point_spacing
from wavefactor.metrics import mac, mode_error
from wavefactor.modal.wavenumber import wavenumber_error, waves_of
from wavefactor.model.layout import line
from wavefactor.simulate.beam import simulate_beam
from wavefactor.simulate.drum import drum_modes, simulate_drum
from wavefactor.studies.experiments import wavenumbers

X = np.linspace(0, 1, 40)
ROOTS = {
    "clamped": [1.8751, 4.6941, 7.8548, 10.9955, 14.1372, 17.2788],
    "free": [4.7300, 7.8532, 10.9956, 14.1372, 17.2788, 20.4204],
}


def estimate(shape, level=0.0, of=lambda *given: waves_of(*given).wavenumber):
    return of(shape, line("open", X, 1), np.ones(len(X)), level)


@pytest.mark.parametrize("phase", [1, np.exp(0.7j)])
@pytest.mark.parametrize("left", ROOTS)
def test_a_beams_near_fields_do_not_bias_its_wavenumbers(left, phase):
    shapes = simulate_beam(left=left, n_positions=len(X)).shapes * phase
    assert_allclose([estimate(shape) for shape in shapes.T], ROOTS[left], rtol=1e-3)


@pytest.mark.parametrize("decay", [0, 2])
def test_a_wave_that_decays_is_not_taken_for_a_beams(decay):
    assert estimate(np.exp(-decay * X) * np.sin(5 * X + 1)) == pytest.approx(5, rel=1e-4)


def test_the_standard_error_is_the_scatter():
    shape = simulate_beam(left="free", n_positions=len(X)).shapes[:, 1]
    noises = np.random.default_rng(0).normal(0, 0.003, (60, len(X)))
    values = [estimate(shape + noise, 0.003) for noise in noises]
    assert np.std(values) == pytest.approx(estimate(shape, 0.003, wavenumber_error), rel=0.25)


@pytest.mark.parametrize("left", ROOTS)
def test_the_beam_operator_halves_the_mode_error_at_0_db(left):
    beam = simulate_beam(left=left, snr_db=0)
    plain, fit = (
        wavefactor.factorize(beam.values, positions=beam.positions, dt=beam.dt, operator=operator)
        for operator in (None, wavefactor.operators.beam(left, "free"))
    )
    assert fit.certified
    assert_allclose(sorted(fit.modes["wavenumber_rad_m"]), ROOTS[left], rtol=0.01)
    ours, default = (mode_error(each.mode_shapes, beam.shapes).error for each in (fit, plain))
    assert ours <= default / 2


def test_a_drum_seen_at_random_points():
    drum = simulate_drum(n_points=200, n_times=600, n_modes=4, snr_db=0)
    fit = wavefactor.factorize(drum.values, points=drum.positions, dt=drum.dt)
    order = np.argsort(fit.modes["frequency_hz"])
    assert fit.certified and np.array_equal(fit.positions, drum.positions)
    true = [k for k, _ in drum_modes(4)]
    assert_allclose(fit.modes["wavenumber_rad_m"].to_numpy()[order], true, rtol=0.03)
    assert min(map(mac, fit.mode_shapes.T[order], drum.shapes.T)) > 0.99


def test_the_spacing_of_a_grids_points_is_the_grids():
    assert point_spacing(0.3 * np.indices((4, 9)).reshape(2, -1).T) == pytest.approx(0.3)


def test_the_study_pairs_each_row_with_its_true_mode():
    cantilever = next(wavenumbers.simulated(seed=1000))
    assert len(cantilever) == 6 and cantilever["mac"].min() > 0.99
    errors = np.abs(cantilever["wavenumber_rad_m"] / ROOTS["clamped"] - 1)
    assert_allclose(cantilever["wavenumber_error"], errors, atol=1e-4)
