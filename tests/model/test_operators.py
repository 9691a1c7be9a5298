"""Beams, matrices, scattered points and a user's operator, against closed forms and cvxpy."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, sparse

import wavefactor
from wavefactor import operators
from wavefactor.core.scan import Scan
from wavefactor.model.layout import layout_of
from wavefactor.simulate.beam import simulate_beam

# Blevins, Formulas for Natural Frequency and Mode Shape (1979), table 8-1.
ROOTS = {
    ("clamped", "free"): [1.87510407, 4.69409113, 7.85475744],
    ("clamped", "clamped"): [4.73004074, 7.85320462, 10.9956079],
    ("clamped", "pinned"): [3.92660231, 7.06858275, 10.2101761],
    ("pinned", "pinned"): [np.pi, 2 * np.pi, 3 * np.pi],
    ("pinned", "free"): [0, 3.92660231, 7.06858275],
    ("free", "free"): [0, 0, 4.73004074],
}
RNG = np.random.default_rng(0)
UNEVEN = np.array([0, 0.1, 0.25, 0.33, 0.52, 0.7, 0.83, 1])


def second_difference(size):
    return 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)


class Ring:
    def eigenbasis(self, positions, spacing):
        k = 2 * np.pi * np.arange(1, 4) / (len(positions) * spacing)
        waves = np.exp(1j * np.outer(positions, k)) * np.sqrt(2 / len(positions))
        return np.hstack([waves.real, waves.imag]), np.tile(k**2, 2)

    def wavenumber(self, kappa):
        return np.sqrt(kappa)


CASES = {
    "cantilever": {"operator": operators.beam("clamped", "free")},
    "uneven free beam": {"operator": operators.beam("free", "free"), "positions": UNEVEN},
    "matrices": {"operator": operators.matrix(second_difference(8), np.diag(1 + 3 * UNEVEN))},
    "own": {"operator": Ring()},
    "points": {"points": RNG.random((8, 2))},
}


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("ends", ROOTS)
def test_a_beams_basis_is_orthonormal_with_the_tabulated_roots(ends, mirrored):
    x = np.linspace(3, 5, 401)
    beam = operators.beam(*(ends[::-1] if mirrored else ends))
    basis, kappa = beam.eigenbasis(x, 0.005)
    assert_allclose(2 * beam.wavenumber(kappa[:3]), ROOTS[ends], atol=1e-6)
    assert 399 <= len(kappa) <= 401 and np.abs(basis).max() < 0.11
    weights = np.r_[0.5, np.ones(399), 0.5] * 401 / 400
    assert_allclose(basis[:, :12].T * weights @ basis[:, :12], np.eye(12), atol=1e-3)


def test_a_cantilevers_shape_is_the_textbooks():
    x, k, ratio = np.linspace(0, 1, 30), 1.87510407, 0.734095514
    shape = np.cosh(k * x) - np.cos(k * x) - ratio * (np.sinh(k * x) - np.sin(k * x))
    basis, _ = operators.beam("clamped", "free").eigenbasis(x, x[1])
    assert_allclose(np.abs(basis[:, 0]) * np.sqrt(30), shape, atol=1e-6)


def small_problem(case):
    options = CASES[case]
    scan = replace(Scan(np.ones((8, 4))), positions=options.get("positions"))
    layout = layout_of(replace(scan, points=options.get("points")), "open", options.get("operator"))
    observation = layout.observation()
    B, mu = observation.forward(np.eye(len(observation.spectrum))), observation.spectrum
    rng = np.random.default_rng(1)
    shapes = B[:, np.argsort(mu)[[0, len(mu) // 3, len(mu) // 2 + 1]]]
    shapes /= np.linalg.norm(shapes, axis=0)
    return 4 * shapes @ rng.normal(size=(3, 4)) + 0.05 * rng.normal(size=(8, 4)), B, mu


@pytest.mark.parametrize("case", CASES)
def test_the_fit_agrees_with_cvxpy(case):
    (Y, B, mu), gamma, lam = small_problem(case), 3.0, 0.5
    fit = wavefactor.factorize(Y, gamma, lam, tol=1e-5, **CASES[case])
    assert fit.certified and len(fit.k) > 1
    # A column of least penalty lies in the row space of the filtered B, which has 8 dimensions.
    filtered = (B / np.sqrt(1 + gamma * (mu - k) ** 2) for k in [*np.linspace(0, 4, 9), *fit.k**2])
    maps = [np.linalg.qr(each.T, mode="r").T for each in filtered]
    parts = [cp.Variable((each.shape[1], 4)) for each in maps]
    field = sum(each @ part for each, part in zip(maps, parts, strict=True))
    cost = 0.5 * cp.sum_squares(Y - field) + lam * sum(map(cp.normNuc, parts))
    assert fit.objective == pytest.approx(cp.Problem(cp.Minimize(cost)).solve(cp.CLARABEL), 5e-5)
    assert_allclose(fit.reconstruct(), field.value, atol=0.01)


@pytest.mark.parametrize("case", CASES)
def test_the_certificate_rejects_a_fit_with_a_mode_removed(case):
    Y, B, mu = small_problem(case)
    with pytest.warns(wavefactor.NotCertifiedWarning):
        short = wavefactor.factorize(Y, 3.0, 0.2, max_modes=2, **CASES[case])
    Z = B.T @ (Y - short.reconstruct()) / 0.2
    filters = (1 + 3.0 * (mu - np.linspace(0, mu.max(), 400)[:, None]) ** 2) ** -0.5
    dense_polar = np.linalg.norm(filters[..., None] * Z, 2, axis=(1, 2)).max()
    assert not short.certified and 1.1 < dense_polar <= short.polar


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
def test_the_second_difference_as_a_matrix_is_the_fixed_line(form):
    Y = np.random.default_rng(0).normal(size=(12, 20))
    operator = operators.matrix(form(2e11 * second_difference(12)), form(7e-3 * np.eye(12)))
    given = wavefactor.factorize(Y, 10, 3, dx=0.02, tol=1e-6, operator=operator)
    built_in = wavefactor.factorize(Y, 10, 3, "dirichlet", tol=1e-6)
    assert given.objective == pytest.approx(built_in.objective, rel=1e-5)


def test_a_finite_element_beam_needs_no_measured_rotations():
    h, elements = 1 / 19, 19
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) / h**3
    m = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    lengths = np.outer([1, h, 1, h], [1, h, 1, h])
    K, M = np.zeros((2, 40, 40))
    for i in range(0, 2 * elements, 2):
        K[i : i + 4, i : i + 4] += k * lengths
        M[i : i + 4, i : i + 4] += np.multiply(m, lengths) * h / 420
    K, M = K[2:, 2:], M[2:, 2:]
    beam = simulate_beam(n_positions=20, n_times=600, n_modes=3, snr_db=10)
    Y = np.full((38, 600), np.nan)
    Y[::2] = beam.values[1:]
    fit = wavefactor.factorize(Y, dt=beam.dt, operator=operators.matrix(K, M, order=4))
    shapes = fit.mode_shapes[:, np.argsort(fit.modes["frequency_hz"])]
    true = linalg.eigh(K, M)[1][:, :3]
    assert fit.certified
    assert np.abs(np.sum(shapes * true, axis=0) / np.linalg.norm(true, axis=0)).min() > 0.99


def test_a_limit_on_the_wavenumber_is_the_operators():
    beam = simulate_beam(n_times=600, n_modes=3)
    options = {"positions": beam.positions, "operator": operators.beam("clamped", "free")}
    fit = wavefactor.factorize(beam.values, 1e9, 10, max_wavenumber=5, **options)
    assert_allclose(sorted(fit.k / beam.positions[1]), [1.875, 4.694], rtol=1e-3)


class Broken(Ring):
    def __init__(self, change):
        self.change = change

    def eigenbasis(self, positions, spacing):
        return self.change(*super().eigenbasis(positions, spacing))


def fit(**options):
    return wavefactor.factorize(np.ones((8, 20)), 1, 1, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: operators.beam("fixed", "free"), "left must be one of clamped, pinned, free"),
        (lambda: operators.matrix(np.triu(second_difference(4))), "K is not symmetric"),
        (lambda: operators.matrix(np.eye(4), np.tri(4)), "M is not symmetric"),
        (lambda: operators.matrix(np.eye(2), np.diag([1, 0])), "M is not positive"),
        (lambda: operators.matrix(np.eye(2), np.eye(3)), "K has 2 rows and M 3"),
        (lambda: operators.matrix(np.ones((2, 3))), "must be a square matrix"),
        (lambda: operators.matrix(1j * np.eye(2)), "real and finite"),
        (lambda: operators.matrix(np.eye(2), order=3), "order must be"),
        (lambda: operators.matrix(sparse.eye_array(200_000)), "of 200,000 rows"),
        (lambda: fit(operator=operators.matrix(np.eye(5))), "K has 5 rows and Y has 8"),
        (lambda: fit(operator=operators.matrix(np.eye(8)), max_wavenumber=1), "no wavenumbers"),
        (lambda: fit(operator="beam"), "eigenbasis and wavenumber"),
        (lambda: fit(operator=Ring), "eigenbasis and wavenumber"),
        (lambda: fit(operator=Ring(), boundary="periodic"), "an operator has its own"),
        (lambda: fit(boundary="neumann", **CASES["points"]), "scattered points have no ends"),
        (lambda: fit(**CASES["points"], **CASES["cantilever"]), "a beam needs a line"),
        (lambda: fit(operator=Broken(lambda B, mu: (B.T, mu))), "8 positions by n vectors"),
        (lambda: fit(operator=Broken(lambda B, mu: (B, mu * np.nan))), "real and finite"),
        (lambda: fit(operator=Broken(lambda B, mu: (0 * B, mu))), "zero at every sensor"),
    ],
)
def test_a_bad_operator_is_refused_by_name(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
