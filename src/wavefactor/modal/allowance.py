"""The error that each line is allowed: what noise could reach, plus a share of its own height."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from wavefactor.core.linalg import power
from wavefactor.modal.spectra import Spectra

#: The chance that noise alone gives a pole, anywhere in a record.
FALSE_ALARM = 2e-4
_WINDOW = 65
# Nothing is looked for this far below the highest line, in power, even without noise.
_DYNAMIC_RANGE = 1e-10
_LAG = 3
# There are far fewer peaks than lines, so their error needs less of a margin.
_PEAK_MARGIN = 5
_PROMINENCE = 10


@dataclass(frozen=True, eq=False)
class Allowance:
    """For each line, as powers summed over the columns."""

    #: The variance of noise that is independent from line to line.
    noise: np.ndarray
    #: How many times its variance the noise in a pole's amplitudes stays under.
    margin: np.ndarray
    #: The residual that neighbouring lines share: misfit, or noise that dies away in time.
    shared: np.ndarray
    #: The error that the model is granted, in proportion to the line's height.
    granted: np.ndarray
    #: For half spectra, the variance that peaks add to the noise.
    peaks: np.ndarray
    #: A peak this high is plain to see, however badly one pole fits it.
    plain: np.ndarray

    @property
    def chance(self) -> np.ndarray:
        """What independent errors stay under."""
        return self.margin * self.noise + _PEAK_MARGIN * self.peaks

    @property
    def weights(self) -> np.ndarray:
        return 1 / (self.chance + self.shared + self.granted)

    def beside(self, values: np.ndarray, residual: np.ndarray) -> "Allowance":
        """For a scan: a peak that is not yet fitted must not raise its own allowance."""
        fitted = power(values - residual).sum(axis=1) + self.noise + self.shared
        share = fitted / np.maximum(power(values).sum(axis=1), fitted)
        return replace(self, granted=share * self.granted, peaks=share * self.peaks)

    @property
    def systematic(self) -> np.ndarray:
        """The height that a pole must exceed however many lines it spans."""
        return np.minimum(self.margin * self.shared, self.plain) + self.granted


def allowance_of(
    spectra: Spectra, residual: np.ndarray, tolerance: float, caution: float = 1
) -> Allowance:
    """Measure the noise in a residual. `tolerance` is the model's relative error.

    The margin is the tail of a sum of χ² variables, for the worst spread over the columns that has
    the measured sum of squared shares.
    """
    left = power(residual).sum(axis=1) + spectra.unseen
    left = np.maximum(left, _DYNAMIC_RANGE * spectra.height.max())
    exponent = np.log(len(left) / FALSE_ALARM)
    share = _largest_share(spectra, residual, left)
    margin = 1 + (caution * exponent - 1) * share
    # The median of a χ² variable lies below its mean.
    noise = running_median(left) / (1 - 0.31 * share**2)
    shared = noise * _correlation(residual, left, share)
    noise = noise - 0.9 * shared
    peaks = np.zeros_like(noise)
    if spectra.density is not None:
        # At a peak the random error is larger, and lies along one shape.
        peaks = np.maximum(spectra.density - running_median(spectra.density), 0) / spectra.averages
    return Allowance(
        noise, margin, shared, tolerance**2 * spectra.height, peaks, _PROMINENCE * spectra.valleys
    )


def _correlation(residual: np.ndarray, total: np.ndarray, share: np.ndarray) -> np.ndarray:
    """Between neighbouring lines, less what chance would give."""
    products = np.einsum("kc,kc->k", residual[:-1].conj(), residual[1:])
    cosines = np.append(products / np.sqrt(total[:-1] * total[1:]), 0)
    window = min(3 * _WINDOW, len(total))
    chance = np.minimum(2.5 * share / np.sqrt(window), 0.9)
    return np.clip((np.abs(uniform_filter1d(cosines, window)) - chance) / (1 - chance), 0, 1)


def running_median(values: np.ndarray, window: int = _WINDOW) -> np.ndarray:
    """It follows a slope or a step, and passes under a peak."""
    window = min(window, len(values) // 2 * 2 - 1)
    medians = median_filter(values, window, mode="mirror")
    # Mirroring would flatten a rise towards an end, such as that of drift.
    for end in (slice(window), slice(None, -window - 1, -1)):
        rising = median_filter(values[end], window, mode="nearest")[: window // 2]
        np.maximum(medians[end][: window // 2], rising, out=medians[end][: window // 2])
    return medians


def _largest_share(spectra: Spectra, residual: np.ndarray, total: np.ndarray) -> np.ndarray:
    """√(Σλ²)/Σλ for the eigenvalues λ of the noise's covariance: no direction holds more of it.

    Independent lines r and r′ have E|rᴴr′|² = Σλ².
    """
    other = np.roll(residual, _LAG, axis=0)
    cosines = power(np.einsum("kc,kc->k", residual.conj(), other)) / (total * np.roll(total, _LAG))
    cosines += (spectra.unseen / total) ** 2 / max(spectra.unseen_columns, 1)
    return np.sqrt(np.clip(uniform_filter1d(cosines, _WINDOW), 0, 1))
