"""A fit with its coordinates, for xarray."""

from typing import Any

import numpy as np


def as_dataset(fit: Any) -> Any:
    try:
        import xarray
    except ModuleNotFoundError as error:
        raise ValueError("to_xarray needs xarray; install it with: pip install xarray") from error

    positions, metres = fit.positions, {"units": "m"}
    coordinates: dict[str, Any] = {"mode": np.arange(1, len(fit.modes) + 1)}
    if positions.ndim == 3:
        space: tuple[str, ...] = ("x", "y")
        coordinates |= {
            "x": ("x", positions[:, 0, 0], metres),
            "y": ("y", positions[0, :, 1], metres),
        }
    elif positions.ndim == 2:
        space = ("point",)
        coordinates |= {
            name: ("point", axis, metres) for name, axis in zip("xy", positions.T, strict=True)
        }
    else:
        space, coordinates["x"] = ("x",), ("x", positions, metres)
    if fit._frequencies is None:
        last, coordinates["time"] = "time", ("time", fit.dt * np.arange(len(fit.X)), {"units": "s"})
    else:
        last, coordinates["frequency"] = (
            "frequency",
            ("frequency", fit._frequencies, {"units": "Hz"}),
        )
    variables = {
        "D": ((*space, "column"), fit.D),
        "X": ((last, "column"), fit.X),
        "k": ("column", fit.k),
        "mode_shapes": ((*space, "mode"), fit.mode_shapes),
        "complex_shapes": ((*space, "mode"), fit.complex_shapes),
        "mode_signals": ((last, "mode"), fit.mode_signals),
        **{name: ("mode", column.to_numpy()) for name, column in fit.modes.items()},
    }
    names = ("status", "objective", "gap", "polar", "gamma", "lam")
    return xarray.Dataset(variables, coordinates, {name: getattr(fit, name) for name in names})
