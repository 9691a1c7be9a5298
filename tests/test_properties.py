"""What must hold for any record, on seeded random problems."""

import numpy as np
import pytest

import wavefactor

pytestmark = pytest.mark.parametrize("seed", range(16))


def problem(seed):
    random = np.random.default_rng(seed)
    positions, times = random.integers(1, 30, 2)
    rank = random.integers(1, 5)
    shapes = np.cos(
        np.outer(np.arange(positions), random.uniform(0, 3, rank)) + random.random(rank)
    )
    Y = shapes @ random.standard_normal((rank, times))
    Y = Y + 10 ** random.uniform(-3, 0) * random.standard_normal(Y.shape)
    if random.random() < 0.3:
        Y = Y * np.exp(1j * random.random() * np.arange(positions))[:, None]
    options = {
        "gamma": 10 ** random.uniform(-2, 10),
        "lam": np.linalg.norm(Y, 2) * 10 ** random.uniform(-2, -0.5),
        "boundary": str(random.choice(["open", "dirichlet", "neumann", "periodic"])),
    }
    if random.random() < 0.3:
        Y.flat[1 + np.flatnonzero(random.random(Y.size - 1) < 0.3)] = np.nan
    return Y, options


def assert_same_optimum(first, second):
    assert first.certified and second.certified
    assert first.objective * (1 - first.gap) <= second.objective * (1 + 1e-12)
    assert second.objective * (1 - second.gap) <= first.objective * (1 + 1e-12)


def test_the_objective_never_rises(seed):
    Y, options = problem(seed)
    fit = wavefactor.factorize(Y, **options)
    assert fit.certified
    assert (np.diff(fit.history["objective"]) <= 1e-10 * fit.objective).all()


def test_a_certified_fit_is_never_beaten_by_more_than_its_gap(seed):
    Y, options = problem(seed)
    loose, tight = (wavefactor.factorize(Y, tol=tol, **options) for tol in (1e-2, 1e-5))
    assert_same_optimum(loose, tight)


def test_permuting_time_and_mirroring_space_change_nothing(seed):
    Y, options = problem(seed)
    moved = Y[::-1, np.random.default_rng(seed).permutation(Y.shape[1])]
    assert_same_optimum(wavefactor.factorize(Y, **options), wavefactor.factorize(moved, **options))
