"""A record cut into tiles of time and frequency, in each of which only a few waves pass."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter

from wavefactor.core.linalg import power

_LEAST_WIDTH, _MOST_BANDS, _MOST_TILES = 4, 512, 1024
# Bands this wide, as a share of the main frequency, have slots of two periods.
_PACKET_WIDTH = 0.5
# In bands and slots, as standard deviations.
_POOLING = (0.7, 0.9)


def to_spectra(Y: np.ndarray) -> np.ndarray:
    return fft.fftshift(fft.fft(Y), axes=-1) if np.iscomplexobj(Y) else fft.rfft(Y)


def to_signals(spectra: np.ndarray, like: np.ndarray) -> np.ndarray:
    if np.iscomplexobj(like):
        return fft.ifft(fft.ifftshift(spectra, axes=-1))
    return fft.irfft(spectra, like.shape[-1])


def cycles_of(Y: np.ndarray) -> np.ndarray:
    """The frequency of each bin of `to_spectra`, in cycles a sample."""
    count = Y.shape[-1]
    return fft.fftshift(fft.fftfreq(count)) if np.iscomplexobj(Y) else fft.rfftfreq(count)


@dataclass(frozen=True)
class Tiling:
    """Half-overlapping bands, each turned back to time. `join` undoes `split`."""

    cycles: np.ndarray
    #: Bands by their bins, some of which lie off the ends of the spectrum.
    bins: np.ndarray
    #: How many stretches of time a band is cut into.
    slots: int
    #: Samples a step. Later sensors are moved earlier, so that an arrival stays in its tile.
    delay: float = 0.0

    @classmethod
    def steady(cls, cycles: np.ndarray, wanted: np.ndarray, delay: float = 0.0) -> "Tiling":
        """Narrow bands over the `wanted` bins, as long as the record."""
        return cls(cycles, _bands(wanted, 0), 1, delay)

    @classmethod
    def brief(cls, cycles: np.ndarray, wanted: np.ndarray, width: float, delay: float) -> "Tiling":
        """Bands of about `width` bins, in slots as short as that allows."""
        bins = _bands(wanted, width)
        slots = min(bins.shape[1], _MOST_TILES // max(len(bins), 1))
        return cls(cycles, bins, max(1, slots), delay)

    @property
    def _window(self) -> np.ndarray:
        width = self.bins.shape[1]
        inside = (self.bins >= 0) & (self.bins < len(self.cycles))
        return np.sin(np.pi * (np.arange(width) + 0.5) / width) * inside

    def _advance(self, steps: np.ndarray) -> np.ndarray:
        return np.exp(2j * np.pi * self.delay * np.outer(steps, self.cycles))

    def split(self, spectra: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Bands by slots by sensors by snapshots."""
        bands = (spectra * self._advance(steps)).take(self.bins, axis=1, mode="clip")
        snapshots = -(-self.bins.shape[1] // self.slots)
        signals = fft.ifft(bands * self._window, self.slots * snapshots, norm="ortho")
        shape = (len(steps), len(self.bins), self.slots, snapshots)
        return np.moveaxis(signals.reshape(shape), 0, 2)

    def join(self, tiles: np.ndarray, steps: np.ndarray) -> np.ndarray:
        count, width = self.bins.shape
        signals = np.moveaxis(tiles, 2, 0).reshape(len(steps), count, self.slots * tiles.shape[3])
        bands = fft.fft(signals, norm="ortho")[..., :width] * self._window
        spectra = np.zeros((len(steps), len(self.cycles)), complex)
        np.add.at(spectra.T, self.bins.clip(0, len(self.cycles) - 1), np.moveaxis(bands, 0, 2))
        return spectra * self._advance(steps).conj()


def pool(values: np.ndarray) -> np.ndarray:
    """Average each tile's value with its neighbours'."""
    return gaussian_filter(values, _POOLING, mode=("nearest", "wrap"), axes=(0, 1))


def packet_width(spectra: np.ndarray, cycles: np.ndarray) -> float:
    """A width in bins that suits the record's wave packets."""
    energy = power(spectra).mean(axis=0)
    middle = np.quantile(np.abs(cycles), 0.5, weights=energy, method="inverted_cdf")
    return _PACKET_WIDTH * float(middle / np.ptp(cycles[:2])) if len(cycles) > 1 else 0.0


def _bands(wanted: np.ndarray, width: float) -> np.ndarray:
    hop = round(max(width, _LEAST_WIDTH, 2 * wanted.sum() / _MOST_BANDS) / 2)
    bins = np.arange(-hop, len(wanted), hop)[:, None] + np.arange(2 * hop)
    return bins[wanted.take(bins, mode="clip").any(axis=1)]
