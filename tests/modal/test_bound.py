"""The resonance bound against a dense search that shares no code with it."""

import numpy as np
import pytest

import wavefactor
from wavefactor.modal.bound import SLOWEST_DECAY
from wavefactor.modal.candidate import MOST_DAMPING
from wavefactor.simulate.structure import simulate_structure

TIMES = 1e-3 * np.arange(600)


def struck(seed):
    rng = np.random.default_rng(seed)
    angles = 2 * np.pi * np.outer([60, 170, 310], TIMES)
    Y = rng.standard_normal((5, 3)) * [1, 0.3, 0.1] @ (np.exp(-0.01 * angles) * np.sin(angles))
    return Y + 0.01 * rng.standard_normal(Y.shape)


def dense_search(fit):
    """The largest √(gain/price) over a fine grid of poles, by plain sums."""
    poles, _, (low, high) = fit._modes.prove.args
    spectra, weights, allowance = poles.spectra, poles.family.weights, poles.allowance
    low, high, best = low / spectra.spacing, high / spectra.spacing, 0.0
    for decay in np.geomspace(SLOWEST_DECAY, MOST_DAMPING * high, 30):
        centres = np.arange(max(low, decay / MOST_DAMPING), high, decay / 4)
        roots = np.exp(
            2 * np.pi / spectra.period * (1j * (centres[:, None] - spectra.lines) - decay)
        )
        atoms = 1 / (1 - roots)
        heights = weights * np.abs(atoms) ** 2
        norms = heights.sum(axis=1)
        gains = np.sum(np.abs(atoms.conj() * weights @ poles.residual) ** 2, axis=1) / norms
        prices = heights @ (weights / allowance.weights) / norms
        prices += (1 - np.abs(roots[:, 0])) ** 2 * (heights @ allowance.systematic)
        best = np.max(gains / prices, initial=best)
    return np.sqrt(best)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_above_a_dense_search_and_near_it(seed):
    fit = wavefactor.factorize(struck(seed), dt=1e-3, band=(20, 450) if seed % 2 else None)
    assert len(fit.modes) == 3
    assert dense_search(fit) <= fit.resonance_bound <= min(1.7 * dense_search(fit), 1)


def test_the_bound_holds_under_random_forcing():
    scan = simulate_structure(n_sensors=4, n_modes=3, forcing="ambient", fault="none").scan
    fit = wavefactor.factorize(scan.values[:, :4096], dt=scan.dt)
    assert dense_search(fit) <= fit.resonance_bound <= 1.7 * dense_search(fit)


@pytest.mark.filterwarnings("ignore::wavefactor.NotCertifiedWarning")
def test_the_bound_fails_with_a_mode_removed():
    fit = wavefactor.factorize(struck(0), dt=1e-3, max_modes=2)
    assert len(fit.modes) == 2
    assert fit.resonance_bound > 2
    assert "Left out because of the lam or max_modes" in fit.notes[-1]
