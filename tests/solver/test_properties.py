"""What must hold for any record, on seeded random problems."""

from functools import cache
from itertools import product

import numpy as np
import pytest

import wavefactor
from wavefactor.model.observations import BOUNDARIES

#: Every boundary meets real and complex data, with nothing, a sensor or scattered values missing.
KINDS = list(product(BOUNDARIES, ("real", "complex"), ("whole", "dead sensor", "gaps")))
pytestmark = pytest.mark.parametrize("seed", range(len(KINDS)), ids=map("-".join, KINDS))


def problem(seed):
    boundary, numbers, missing = KINDS[seed]
    random = np.random.default_rng(seed)
    positions, times = random.integers(2, 24, 2)
    rank = random.integers(1, 5)
    shapes = np.cos(
        np.outer(np.arange(positions), random.uniform(0, 3, rank)) + random.random(rank)
    )
    Y = shapes @ random.standard_normal((rank, times))
    Y = Y + 10 ** random.uniform(-3, 0) * random.standard_normal(Y.shape)
    if numbers == "complex":
        Y = Y * np.exp(1j * random.random() * np.arange(positions))[:, None]
    options = {
        "gamma": 10 ** random.uniform(-2, 10),
        "lam": np.linalg.norm(Y, 2) * 10 ** random.uniform(-2, -0.5),
        "boundary": boundary,
    }
    if missing == "dead sensor":
        Y[random.integers(positions)] = np.nan
    if missing == "gaps":
        Y.flat[1 + np.flatnonzero(random.random(Y.size - 1) < 0.3)] = np.nan
    return Y, options


@cache
def fitted(seed):
    Y, options = problem(seed)
    return wavefactor.factorize(Y, **options)


def assert_same_optimum(first, second, scale=1.0):
    """Neither beats the other by more than the other's gap."""
    assert first.certified and second.certified
    objective = second.objective / scale**2
    assert first.objective * (1 - first.gap) <= objective * (1 + 1e-12)
    assert objective * (1 - second.gap) <= first.objective * (1 + 1e-12)


def assert_same_field(seed, fit, field):
    """The loss is strongly convex in the observed values, so the gaps bound their distance."""
    first, observed = fitted(seed), ~np.isnan(problem(seed)[0])
    reach = sum(np.sqrt(2 * first.objective * (each.gap + 1e-12)) for each in (first, fit))
    assert np.linalg.norm((first.reconstruct() - field)[observed]) <= 1.01 * reach


def test_the_objective_never_rises(seed):
    fit = fitted(seed)
    assert fit.certified
    assert (np.diff(fit.history["objective"]) <= 1e-10 * fit.objective).all()


def test_a_certified_fit_is_never_beaten_by_more_than_its_gap(seed):
    Y, options = problem(seed)
    loose, tight = (wavefactor.factorize(Y, tol=tol, **options) for tol in (1e-2, 1e-5))
    assert_same_optimum(loose, tight)


def test_scaling_the_data_and_lam_scales_the_fit(seed):
    Y, options = problem(seed)
    scale = 10 ** np.random.default_rng(seed).uniform(-150, 150)
    fit = wavefactor.factorize(scale * Y, **options | {"lam": scale * options["lam"]})
    assert_same_optimum(fitted(seed), fit, scale)
    assert_same_field(seed, fit, fit.reconstruct() / scale)


def test_permuting_time_and_mirroring_space_change_nothing(seed):
    Y, options = problem(seed)
    order = np.random.default_rng(seed).permutation(Y.shape[1])
    # A mirror would swap a fixed end with a free one.
    rows = slice(None, None, 1 if options["boundary"] == "dirichlet-neumann" else -1)
    fit = wavefactor.factorize(Y[rows, order], **options)
    assert_same_optimum(fitted(seed), fit)
    assert_same_field(seed, fit, fit.reconstruct()[rows, np.argsort(order)])
