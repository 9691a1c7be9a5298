"""One steady wave mode in a plate with an elliptical inclusion, by finite differences."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from wavefactor.simulate.checks import require_positive
from wavefactor.simulate.noise import add_noise

SPACING = 1e-3
_ABSORBER_WAVELENGTHS = 1.5
_ABSORBER_STRENGTH = 3.0


@dataclass(frozen=True, eq=False)
class Plate:
    """A complex field on (x, y), `SPACING` apart, and the truth behind it."""

    values: np.ndarray
    #: In rad/m at each point.
    wavenumbers: np.ndarray
    inclusion: np.ndarray


def simulate_plate(
    *,
    size: tuple[float, float] = (10.0, 8.0),
    points_per_wavelength: float = 12.0,
    width: float = 2.5,
    contrast: float = 1.4,
    loss_factor: float = 0.01,
    snr_db: float = 20.0,
    seed: int = 0,
) -> Plate:
    """Solve ∇²u + k(x, y)²u = −δ for a point source in the scan, with absorbing edges around it.

    `size` and the inclusion's least `width` are in wavelengths of the bulk. The inclusion's
    wavenumber is `contrast` times the bulk's, so 1 gives a sound plate. Its place, its angle, its
    length (1 to 1.5 widths) and the source's place come from `seed`. `snr_db` is the field's mean
    power over the noise's.
    """
    require_positive(width=width, contrast=contrast, size=min(size))
    if points_per_wavelength < 4 * max(contrast, 1):
        raise ValueError("the shortest wave needs 4 points or more: raise points_per_wavelength")
    if 1.5 * width + 1 > min(size):
        raise ValueError(f"an inclusion {width} wavelengths wide does not fit: raise size")
    rng = np.random.default_rng(seed)
    margin = round(_ABSORBER_WAVELENGTHS * points_per_wavelength)
    counts = [round(side * points_per_wavelength) for side in size]
    x, y = (np.arange(-margin, count + margin) / points_per_wavelength for count in counts)

    length = width * rng.uniform(1, 1.5)
    centre = rng.uniform(length / 2 + 0.5, np.subtract(size, length / 2 + 0.5))
    turned = np.add.outer(x - centre[0], 1j * (y - centre[1])) * np.exp(1j * rng.uniform(0, np.pi))
    radius = 2 * np.hypot(turned.real / length, turned.imag / width)
    angles = 2 * np.pi / points_per_wavelength * np.where(radius <= 1, contrast, 1.0)

    scan = np.s_[margin:-margin, margin:-margin]
    force = np.zeros(radius.shape, complex)
    force[scan][tuple(rng.choice(np.argwhere(radius[scan] > 1 + 1 / width)))] = -1
    values = solve_helmholtz(angles * (1 + 0.5j * loss_factor), force[None], margin)[0][scan]
    variance = np.mean(np.abs(values) ** 2) / 10 ** (snr_db / 10) / 2
    return Plate(
        values=add_noise(values.real, variance, rng) + 1j * add_noise(values.imag, variance, rng),
        wavenumbers=angles[scan] / SPACING,
        inclusion=(radius[scan] <= 1) & (contrast != 1),
    )


def solve_helmholtz(angles: np.ndarray, forces: np.ndarray, margin: int) -> np.ndarray:
    """The field of each force. `angles` is the wavenumber in radians a step."""
    along_x, along_y = (_absorbing_difference(count, margin) for count in angles.shape)
    # The eigenvalue of the five-point stencil, averaged over directions, undoes its dispersion.
    kappa = angles**2 * (1 - angles**2 / 16 + angles**4 / 576)
    system = sparse.kronsum(along_y, along_x) + sparse.diags(kappa.ravel())
    return splu(system.tocsc()).solve(forces.reshape(len(forces), -1).T).T.reshape(forces.shape)


def _absorbing_difference(count: int, margin: int) -> sparse.csr_matrix:
    """The second difference with a perfectly matched layer of `margin` points at each end."""
    half_steps = np.arange(2 * count + 1) / 2 - 0.5
    depth = np.maximum(np.abs(half_steps - (count - 1) / 2) - (count / 2 - margin), 0) / margin
    stretch = 1 / (1 + 1j * _ABSORBER_STRENGTH * depth**2)
    slope = sparse.eye(count + 1, count) - sparse.eye(count + 1, count, k=-1)
    return -sparse.diags(stretch[1::2]) @ slope.T @ sparse.diags(stretch[::2]) @ slope
