"""Second-difference operators, each as an orthonormal eigenbasis with its spectrum."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import fft


class GridOperator(ABC):
    """−L at unit spacing on `size` grid points. Transforms act along the first axis."""

    def __init__(self, size: int) -> None:
        self.size = size

    @property
    @abstractmethod
    def spectrum(self) -> np.ndarray:
        """The eigenvalues μ, in the order of the coefficients."""

    @abstractmethod
    def analyse(self, values: np.ndarray) -> np.ndarray:
        """Grid values to coefficients."""

    @abstractmethod
    def synthesize(self, coefficients: np.ndarray) -> np.ndarray:
        """Coefficients to grid values."""


def eigenvalue(angle: np.ndarray) -> np.ndarray:
    """μ of a sinusoid that advances by `angle` radians a grid step."""
    return 4 * np.sin(angle / 2) ** 2


class Dirichlet(GridOperator):
    """Fixed ends: the field is zero one step beyond each end."""

    @property
    def spectrum(self) -> np.ndarray:
        return eigenvalue(np.pi * np.arange(1, self.size + 1) / (self.size + 1))

    def analyse(self, values: np.ndarray) -> np.ndarray:
        return fft.dst(values, type=1, axis=0, norm="ortho")

    def synthesize(self, coefficients: np.ndarray) -> np.ndarray:
        return self.analyse(coefficients)


class Neumann(GridOperator):
    """Free ends: the slope is zero half a step beyond each end."""

    @property
    def angles(self) -> np.ndarray:
        return np.pi * np.arange(self.size) / self.size

    @property
    def spectrum(self) -> np.ndarray:
        return eigenvalue(self.angles)

    def analyse(self, values: np.ndarray) -> np.ndarray:
        return fft.dct(values, axis=0, norm="ortho")

    def synthesize(self, coefficients: np.ndarray) -> np.ndarray:
        return fft.idct(coefficients, axis=0, norm="ortho")

    def basis_at(self, coordinates: np.ndarray) -> np.ndarray:
        """The eigenvectors between grid points; `coordinates` are in steps from the first."""
        basis = np.sqrt(2 / self.size) * np.cos(np.outer(coordinates + 0.5, self.angles))
        basis[:, 0] /= np.sqrt(2)
        return basis


class DirichletNeumann(GridOperator):
    """A fixed first end and a free last one: the even modes of a fixed line twice as long."""

    @property
    def spectrum(self) -> np.ndarray:
        return Dirichlet(2 * self.size).spectrum[::2]

    def analyse(self, values: np.ndarray) -> np.ndarray:
        return np.sqrt(2) * fft.dst(values, type=1, n=2 * self.size, axis=0, norm="ortho")[::2]

    def synthesize(self, coefficients: np.ndarray) -> np.ndarray:
        doubled = np.zeros((2 * self.size, *coefficients.shape[1:]), coefficients.dtype)
        doubled[::2] = coefficients
        return np.sqrt(2) * fft.dst(doubled, type=1, axis=0, norm="ortho")[: self.size]


class Periodic(GridOperator):
    """A ring. The Hartley basis (cos + sin) keeps real data real."""

    @property
    def spectrum(self) -> np.ndarray:
        index = np.arange(self.size)
        return eigenvalue(2 * np.pi * np.minimum(index, self.size - index) / self.size)

    def analyse(self, values: np.ndarray) -> np.ndarray:
        if np.iscomplexobj(values):
            return self.analyse(values.real) + 1j * self.analyse(values.imag)
        transform = fft.fft(values, axis=0, norm="ortho")
        return transform.real - transform.imag

    def synthesize(self, coefficients: np.ndarray) -> np.ndarray:
        return self.analyse(coefficients)


class Product(GridOperator):
    """A rectangle, flattened with y running fastest. The finer of the two steps is the unit."""

    def __init__(self, along_x: GridOperator, along_y: GridOperator, dx: float, dy: float) -> None:
        super().__init__(along_x.size * along_y.size)
        self._x, self._y = along_x, along_y
        self._weights = (min(dx, dy) / dx) ** 2, (min(dx, dy) / dy) ** 2

    @property
    def spectrum(self) -> np.ndarray:
        x_weight, y_weight = self._weights
        return np.add.outer(x_weight * self._x.spectrum, y_weight * self._y.spectrum).ravel()

    def analyse(self, values: np.ndarray) -> np.ndarray:
        return _along_both_axes(*self._transforms, values)

    def synthesize(self, coefficients: np.ndarray) -> np.ndarray:
        along_x, along_y = self._transforms
        return _along_both_axes(along_x.T, along_y.T, coefficients)

    @cached_property
    def _transforms(self) -> tuple[np.ndarray, np.ndarray]:
        """Each side is short, so a matrix product beats its fast transform."""
        return self._x.analyse(np.eye(self._x.size)), self._y.analyse(np.eye(self._y.size))


def _along_both_axes(along_x: np.ndarray, along_y: np.ndarray, flat: np.ndarray) -> np.ndarray:
    if np.iscomplexobj(flat):
        pairs = np.ascontiguousarray(flat, complex).view(float)
        return _along_both_axes(along_x, along_y, pairs).view(complex)
    n_x, n_y, count = len(along_x), len(along_y), flat.shape[1]
    grid = (along_x @ flat.reshape(n_x, n_y * count)).reshape(n_x, n_y, count)
    # A strip at a time needs no second copy of a large array.
    for strip in grid:
        strip[...] = along_y @ strip
    return grid.reshape(flat.shape)


CLOSED_ENDS: dict[str, type[GridOperator]] = {
    "dirichlet": Dirichlet,
    "neumann": Neumann,
    "dirichlet-neumann": DirichletNeumann,
    "periodic": Periodic,
}
