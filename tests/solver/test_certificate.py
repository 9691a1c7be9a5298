"""The proof must refuse every level under the true polar, and accept those just above it."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from wavefactor.model.objective import evaluate
from wavefactor.model.observations import observe_line
from wavefactor.model.penalty import Penalty
from wavefactor.model.problem import Problem
from wavefactor.model.record import Record
from wavefactor.simulate.string import simulate_string
from wavefactor.solver.certificate import Prover
from wavefactor.solver.fast import solve


def fitted(Y, gamma, lam):
    observation = observe_line("dirichlet", np.arange(len(Y), dtype=float))
    problem, penalty = Problem(Record(Y), observation), Penalty(observation.spectrum, gamma)
    solution = solve(problem, lam, penalty, np.zeros((len(Y), 0), Y.dtype), 1e-3, np.inf)
    assert solution.status == "certified"
    return problem.loss(lam), penalty, solution.point


def prover(loss, penalty, D):
    return Prover(penalty, loss.residual(D), evaluate(loss, penalty, D))


def dense_polar(Y, lam, gamma, D):
    """The polar from explicit sine vectors and SVDs, refined around the best samples."""
    index = np.arange(1, len(Y) + 1)
    angles = np.pi * index / (len(Y) + 1)
    rows = np.sqrt(2 / (len(Y) + 1)) * np.sin(np.outer(angles, index)) @ Y / lam
    Z = np.linalg.solve(np.eye(len(Y)) + D @ D.conj().T, rows)
    mu = 2 - 2 * np.cos(angles)

    def value(kappa):
        return np.linalg.norm(Z / np.sqrt(1 + gamma * (mu - kappa) ** 2)[:, None], 2)

    width = min(0.1, gamma**-0.5)
    starts = sorted(mu, key=value)[-4:]
    return max(
        -minimize_scalar(
            lambda shift, start=start: -value(start + shift * width), bounds=(-1, 1)
        ).fun
        for start in starts
    )


@pytest.mark.parametrize("gamma", [0.0, 10.0, 1e5, 1e9, 1e12])
def test_a_fit_with_any_mode_removed_is_rejected(gamma):
    Y = simulate_string(n_positions=200, n_times=500, damping="time", noise_variance=10).values
    loss, penalty, point = fitted(Y, gamma, 150.0)
    assert point.D.shape[1] == 10
    assert not len(prover(loss, penalty, point.D).failures(1.001, 2e-4))
    for column in range(10):
        D = np.delete(point.D, column, axis=1)
        assert len(prover(loss, penalty, D).failures(1.001, 2e-4))
        broken = evaluate(loss, penalty, D)
        lower = broken.objective * (1 - broken.gap(prover(loss, penalty, D).bound(1.0)))
        assert lower <= point.objective < broken.objective


@pytest.mark.parametrize("shape", [(30, 50), (130, 200), (150, 40), (200, 80)])
@pytest.mark.parametrize("gamma", [0.1, 30.0, 1e4, 1e12])
@pytest.mark.parametrize("complex_data", [False, True])
def test_the_proof_is_sound_and_tight(shape, gamma, complex_data):
    random = np.random.default_rng(3)
    Y = simulate_string(n_positions=shape[0], n_times=shape[1], n_modes=3, noise_variance=4).values
    if complex_data:
        Y = Y * np.exp(2j * np.pi * random.random(shape[1]))
    lam = 0.2 * np.linalg.norm(Y, 2)
    loss, penalty, point = fitted(Y, gamma, lam)
    for disturbance in (0, 0.01, 0.3):
        D = point.D * (1 + disturbance * random.standard_normal(point.D.shape))
        polar = dense_polar(Y, lam, gamma, D)
        assert len(prover(loss, penalty, D).failures(polar * (1 - 1e-6), 1e-4))
        assert not len(prover(loss, penalty, D).failures(polar * (1 + 3e-4), 1e-4))


def test_a_peak_between_two_eigenvalues_is_found():
    """Neither row exceeds the level alone, nor does the polar at either eigenvalue."""
    observation = observe_line("dirichlet", np.arange(20.0))
    rows = np.zeros((20, 1))
    rows[[9, 10]] = 0.77
    Y, mu = observation.forward(rows), observation.spectrum
    penalty = Penalty(mu, 0.6 / (mu[10] - mu[9]) ** 2)
    assert 0.77**2 * (1 + 1 / 1.6) < 1 < 1.01**2 < 2 * 0.77**2 / 1.15
    loss = Problem(Record(Y), observation).loss(1.0)
    failures = prover(loss, penalty, np.zeros((20, 0))).failures(1.01, 1e-3)
    assert len(failures) and mu[9] < failures.min() <= failures.max() < mu[10]
