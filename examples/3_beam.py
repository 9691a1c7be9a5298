"""
A cantilever in heavy noise
===========================

The noise is as strong as the motion. The beam's own operator says what a shape may look like.
"""

import matplotlib.pyplot as plt

import wavefactor
from wavefactor import plots
from wavefactor.simulate.beam import simulate_beam

scan = simulate_beam(left="clamped", right="free", n_modes=4, snr_db=0)
cantilever = wavefactor.operators.beam("clamped", "free")
fit = wavefactor.factorize(scan.values, positions=scan.positions, dt=scan.dt, operator=cantilever)

_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
plots.plot_wavefield(scan.values[:, :400], scan.positions, ax=left).set_title("the record")
plots.plot_mode_shapes(fit, ax=right).set_title("its modes")
plt.show()
