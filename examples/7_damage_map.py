"""
Damage in a plate
=================

Waves are shorter over a thinned wall, so a map of the wavenumber shows it with no baseline.
"""

import matplotlib.pyplot as plt

import wavefactor
from wavefactor.simulate.plate import SPACING, simulate_plate

plate = simulate_plate(width=2, snr_db=10, seed=1)

wavenumbers = wavefactor.wavenumber_map(plate.values, dx=SPACING)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
limit = 3 * plate.values.real.std()
left.imshow(plate.values.real.T, origin="lower", cmap="RdBu_r", vmin=-limit, vmax=limit)
figure.colorbar(right.imshow(wavenumbers.T, origin="lower"), label="wavenumber (rad/m)")
right.contour(plate.inclusion.T, [0.5], colors="white", linewidths=0.8)
left.set(title="the field", xlabel="point along x", ylabel="point along y")
right.set(title="the map, and the true outline", xlabel="point along x")
plt.show()
