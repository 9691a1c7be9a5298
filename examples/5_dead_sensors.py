"""
Filling dead sensors
====================

A third of the sensors recorded nothing. Their traces follow from the waves that the rest saw.
"""

import matplotlib.pyplot as plt
import numpy as np

import wavefactor
from wavefactor import plots

x, t = np.arange(36)[:, None], np.arange(200)
lags = t - 30 - 3 * x, t - 170 + 2 * x
truth = sum(np.exp(-((lag / 8) ** 2)) * np.cos(0.6 * lag) for lag in lags)
Y = truth.copy()
Y[np.random.default_rng(0).choice(36, 12, replace=False)] = np.nan

filled = wavefactor.complete(Y)

error = np.linalg.norm((filled - truth)[np.isnan(Y)]) / np.linalg.norm(truth[np.isnan(Y)])
_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), layout="constrained")
plots.plot_wavefield(Y, ax=left).set_title("measured")
plots.plot_wavefield(filled, ax=right).set_title(f"filled, with an error of {error:.0%}")
plt.show()
