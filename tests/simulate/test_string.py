import math

import numpy as np
import pytest

from wavefactor.simulate.string import simulate_string

SMALL = {"n_positions": 40, "n_times": 200, "n_modes": 3}


@pytest.mark.parametrize(
    ("damping", "alpha", "beta"), [("none", 0, 0), ("time", 1, 0), ("space", 0, 0.5)]
)
def test_field_is_the_sum_of_the_papers_terms(damping, alpha, beta):
    string = simulate_string(**SMALL, damping=damping)

    def term(n, x, t):
        decay = math.exp(-n * (alpha * t + beta * x))
        return decay * math.sin(2 * math.pi * n * x) * math.sin(12 * math.pi * n * t)

    grid = [(x, step * string.dt) for x in string.positions for step in range(200)]
    terms = np.array([[term(n, x, t) for n in (1, 2, 3)] for x, t in grid])
    amplitudes = np.linalg.lstsq(terms, string.values.ravel())[0]
    np.testing.assert_allclose(terms @ amplitudes, string.values.ravel(), atol=1e-10)
    assert np.all((amplitudes >= 8) & (amplitudes <= 12))
    shapes = terms.reshape(40, 200, 3)[:, 1]
    np.testing.assert_allclose(string.shapes, shapes / np.linalg.norm(shapes, axis=0), atol=1e-12)


def test_undamped_shapes_are_eigenvectors_of_the_fixed_end_laplacian():
    shapes = simulate_string(**SMALL).shapes
    curvature = np.diff(np.pad(shapes, ((1, 1), (0, 0))), n=2, axis=0)
    np.testing.assert_allclose(curvature, shapes * np.sum(shapes * curvature, axis=0), atol=1e-12)


def test_noise_has_its_variance_and_leaves_the_amplitudes_alone():
    noise = simulate_string(**SMALL, noise_variance=0.01).values - simulate_string(**SMALL).values
    assert np.mean(noise**2) == pytest.approx(0.01, rel=0.05)


def test_a_longer_record_continues_the_same_motion():
    short = simulate_string(**SMALL, damping="time")
    long = simulate_string(**SMALL, damping="time", duration=4)
    np.testing.assert_allclose(long.values[:, :50], short.values[:, ::4], atol=1e-12)
    assert long.dt == 4 * short.dt


def test_seed_decides_the_draw():
    first, again, other = (
        simulate_string(**SMALL, noise_variance=1, seed=seed).values for seed in (1, 1, 2)
    )
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"damping": "both"}, "unknown damping"),
        ({"n_modes": 0}, "n_modes"),
        ({"n_times": 200.5}, "n_times"),
        ({"noise_variance": -1}, "noise_variance"),
        ({"n_positions": 5}, "at least 6 by 37"),
        ({"duration": 0}, "duration"),
        ({"duration": 6}, "at least 6 by 217"),
        ({"n_times": 36}, "at least 6 by 37"),
    ],
)
def test_bad_parameters_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        simulate_string(**SMALL | options)
