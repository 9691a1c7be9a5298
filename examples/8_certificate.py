"""
A fit with a proof
==================

At a given γ and λ, the solver ends when it has proved that no factorization is better.
Here the wave penalty takes the noise out of shapes that a low-rank fit, γ = 0, leaves in.
"""

import matplotlib.pyplot as plt

import wavefactor
from wavefactor.simulate.string import simulate_string

string = simulate_string(
    n_positions=100, n_times=400, n_modes=3, damping="time", noise_variance=100
)

_, panels = plt.subplots(1, 2, figsize=(9, 3.2), sharey=True, layout="constrained")
for ax, gamma in zip(panels, (0, 1e6), strict=True):
    fit = wavefactor.factorize(string.values, gamma=gamma, lam=330, boundary="dirichlet")
    ax.plot(string.positions, fit.D)
    ax.set(title=f"γ = {gamma:g}: {fit.status}, gap {fit.gap:.0e}", xlabel="position (m)")
panels[0].set_ylabel("columns of D")
plt.show()
