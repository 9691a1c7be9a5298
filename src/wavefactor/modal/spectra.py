"""Spectra on even frequency lines, in which each mode is one pole.

Frequencies and decay rates are counted in lines. A pole −s + iν stands for a resonance at line ν
whose half-power band is 2s lines wide.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from wavefactor.core.linalg import power

#: The lowest and the highest frequency.
Band = tuple[float, float]
# A valley is looked for within this share of the frequency, among so many blocks of lines.
_VALLEY_REACH, _BLOCKS = 0.1, 512


@dataclass(frozen=True, eq=False)
class Spectra:
    #: Each line's frequency over `spacing`, ascending and a whole number of lines apart.
    lines: np.ndarray
    #: Lines by columns.
    values: np.ndarray
    #: In hertz.
    spacing: float
    #: For half spectra, the squared power spectrum that their random error is proportional to.
    density: np.ndarray | None = None
    #: For half spectra, the number of independent periodogram lines in each line.
    averages: float = np.inf
    #: After compression, each line's power in the columns that were left out, and their number.
    unseen: np.ndarray | float = 0.0
    unseen_columns: int = 0

    @cached_property
    def bins(self) -> np.ndarray:
        return np.rint(self.lines - self.lines[0]).astype(int)

    @property
    def span(self) -> int:
        return int(self.bins[-1]) + 1

    @cached_property
    def period(self) -> int:
        """The atoms repeat after this many lines, so that an FFT can scan them."""
        return int(fft.next_fast_len(self.span + self.span // 4 + 8))

    @cached_property
    def height(self) -> np.ndarray:
        """The power of each line, to which the model's own error is proportional."""
        height = power(self.values).sum(axis=1)
        # A half spectrum's skirts are far higher than the power spectrum's, and are well modelled.
        return height if self.density is None else self.density + 0.01 * height

    @cached_property
    def valleys(self) -> np.ndarray:
        """The height of the valleys on either side of each line, whichever is higher."""
        size = 1 + len(self.lines) // _BLOCKS
        starts = np.arange(0, len(self.lines), size)
        heights = np.minimum.reduceat(uniform_filter1d(self.height, 5), starts)
        offsets = self.lines[starts, None] - self.lines[starts]
        is_near = np.abs(offsets) <= _VALLEY_REACH * np.abs(self.lines[starts, None]) + 8 + size
        sides = (np.where(is_near & side, heights, np.inf) for side in (offsets >= 0, offsets <= 0))
        return (
            np.maximum(*(side.min(axis=1) for side in sides))
            .clip(0)
            .repeat(size)[: len(self.lines)]
        )

    def roots(self, poles: np.ndarray) -> np.ndarray:
        """Each pole as the z of its atom."""
        return np.exp(2 * np.pi / self.period * (poles - 1j * self.lines[0]))

    def atoms(self, poles: np.ndarray, lines: np.ndarray | None = None) -> np.ndarray:
        """Lines by poles: 1/(1 − z·exp(−iω)), the spectrum of a damped exponential."""
        lines = self.lines if lines is None else lines
        atoms = np.outer(-1 / self.roots(1j * lines), self.roots(poles))
        atoms += 1
        return np.reciprocal(atoms, out=atoms)

    def background(self, lines: np.ndarray) -> np.ndarray:
        """Lines by functions that are smooth within the band, and steep only at its edges.

        They are real poles at graded distances outside it. They stand for drift, for modes beyond
        the band, and for each mode's mirror image at negative frequency.
        """
        below, above = lines[:, None] - self.lines[0], self.lines[-1] - lines[:, None]
        count = min(int(np.log(self.span) / np.log(3)), len(self.lines) // 10)
        gaps = np.geomspace(self.span, 2, count)
        ones = np.ones_like(below)
        return np.hstack([ones, gaps / (gaps + below), gaps[:5] / (gaps[:5] + above)])


def lines_of(n_times: int, is_complex: bool) -> np.ndarray:
    """The lines of an FFT below Nyquist's. Only a complex record has negative frequencies."""
    return np.arange(-((n_times - 1) // 2) * is_complex, (n_times + 1) // 2)


def within(lines: np.ndarray, band: Band) -> np.ndarray:
    """The lines to fit: a margin around the band holds the modes at its edges. Zero is left out."""
    low, high = band
    reach = np.abs(lines)
    return (reach >= 0.8 * low - 8) & (reach <= 1.1 * high + 8) & (reach > 0)


def leading_directions(values: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """An orthonormal basis, columns by `count`, for most of the weighted lines' energy.

    By the randomized range finder of Halko, Martinsson and Tropp (SIAM Review 53, 2011).
    """
    weighted = (values * weights[:, None]).astype(
        np.complex64 if np.iscomplexobj(values) else np.float32
    )
    if weighted.shape[1] > 4 * count:
        sketch = np.random.default_rng(0).standard_normal((len(weighted), count + 8), np.float32)
        basis = np.linalg.qr((sketch.T @ weighted).conj().T)[0]
        basis = np.linalg.qr(((weighted @ basis).conj().T @ weighted).conj().T)[0]
        weighted = weighted @ basis
    else:
        basis = np.eye(weighted.shape[1])
    weighted = weighted.astype(values.dtype)
    directions = np.linalg.eigh(weighted.conj().T @ weighted)[1][:, ::-1][:, :count]
    return np.linalg.qr(basis @ directions)[0]


def balanced_directions(values: np.ndarray, count: int, is_complex: bool) -> np.ndarray:
    """Leading directions to which all lines count alike. They are real for a real record."""
    height = uniform_filter1d(power(values).sum(axis=1), 9)
    weights = 1 / np.sqrt(np.maximum(height, 1e-12 * height.max() or 1))
    if not is_complex:
        values, weights = np.vstack([values.real, values.imag]), np.tile(weights, 2)
    return leading_directions(values, weights, count)
