from itertools import permutations

import numpy as np
import pytest
from scipy.stats import entropy

from wavefactor.metrics import mac, match_modes, mean_entropy, mode_error, partitioned_energy


def unit_columns(n_columns, seed):
    columns = np.random.default_rng(seed).normal(size=(6, n_columns))
    return columns / np.linalg.norm(columns, axis=0)


def test_shares_follow_the_sorted_labels():
    D = np.array([[3, 0], [4j, 0], [0, 2], [5, 0]])
    np.testing.assert_allclose(
        partitioned_energy(D, [7, 2, 2, 9]), [[0.32, 1], [0.18, 0], [0.5, 0]]
    )


def test_entropy_runs_from_one_region_to_an_even_split():
    D, regions = np.array([[1, 1], [0, -1]]), [0, 1]
    assert mean_entropy(D, regions, n_columns=1) == 0
    assert mean_entropy(D, regions) == pytest.approx(0.5)
    assert np.isnan(mean_entropy(D[:, :0], regions))


def test_entropy_agrees_with_scipy():
    D = unit_columns(4, seed=0)
    energies = (D**2).reshape(3, 2, 4).sum(axis=1)
    assert mean_entropy(D, [0, 0, 1, 1, 2, 2]) == pytest.approx(entropy(energies, base=2).mean())


@pytest.mark.parametrize("scales", [[2, -3, 0.5], [2j, -3, 1 + 1j]])
def test_matching_undoes_order_scale_and_phase(scales):
    shapes = unit_columns(3, seed=0)
    np.testing.assert_allclose(match_modes(shapes[:, [2, 0, 1]] * scales, shapes), shapes)


@pytest.mark.parametrize("n_found", [1, 3, 5])
@pytest.mark.parametrize("seed", range(3))
def test_error_is_the_least_over_all_orders_and_signs(n_found, seed):
    D, shapes = unit_columns(n_found, seed), unit_columns(3, seed=10)
    found, true = (np.pad(A, ((0, 0), (0, max(n_found, 3) - A.shape[1]))).T for A in (D, shapes))
    least = min(
        sum(min(np.sum((d - s) ** 2), np.sum((d + s) ** 2)) for d, s in zip(p, true, strict=True))
        for p in permutations(found)
    )
    assert mode_error(7 * D, shapes) == pytest.approx((least, least - abs(n_found - 3)))


def test_missed_shapes_get_zeros_and_zero_columns_count_as_padding():
    shapes = np.eye(3)
    D = np.array([[0, 0], [0, -2], [0, 0]])
    np.testing.assert_array_equal(match_modes(D, shapes), np.diag([0, 1, 0]))
    assert mode_error(D, shapes) == (2, 0)
    assert mode_error(D[:, :0], shapes) == pytest.approx((3, np.nan), nan_ok=True)


def test_an_orthogonal_pair_still_counts_as_a_pair():
    assert mode_error(np.eye(2)[:, :1], np.eye(2)[:, 1:]) == (2, 2)


def test_mac_is_the_squared_cosine():
    assert mac([2, 0], [np.cos(0.3), np.sin(0.3)]) == pytest.approx(np.cos(0.3) ** 2)
    assert mac([1, 1j], [3j, -3]) == pytest.approx(1)
    assert mac([1, 1j], [1, -1j]) == pytest.approx(0)


@pytest.mark.parametrize(
    ("metric", "arguments", "message"),
    [
        (partitioned_energy, (np.eye(3), [0, 1]), "one integer label"),
        (partitioned_energy, (np.eye(2), [0.1, 0.2]), "one integer label"),
        (partitioned_energy, (np.diag([1, 0]), [0, 1]), "column 1 of D is zero"),
        (mean_entropy, (np.eye(2), [0, 1], 0), "n_columns"),
        (mode_error, (np.eye(2), np.eye(3)), "one grid"),
        (mode_error, (np.ones(2), np.eye(2)), "positions by columns"),
        (match_modes, (np.full((2, 2), np.nan), np.eye(2)), "NaN"),
        (mac, (np.ones(2), np.ones(3)), "one length"),
    ],
)
def test_bad_input_is_named(metric, arguments, message):
    with pytest.raises(ValueError, match=message):
        metric(*arguments)
