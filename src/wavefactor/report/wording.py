"""A fit in plain words, the same on the terminal and on the page."""

import numpy as np
import pandas as pd

from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit

PROOF_SCOPE = (
    "The proof covers the fitted waves at these settings. It does not cover the choice of "
    "settings, the grouping of the waves into modes, or the modes' frequencies and damping."
)
# Fewer cycles than this in the whole record cannot be told from a drift.
_FEWEST_CYCLES = 2
# A peak with this damping ratio is nearly half as wide as its frequency.
_BROAD_DAMPING = 0.2


def headline(fit: Fit, explained: float) -> str:
    count = len(fit.modes)
    if not count:
        return "No modes were found."
    subject = "1 mode accounts" if count == 1 else f"{count} modes account"
    return f"{subject} for {explained:.1%} of the energy in the data."


def noise_level(fit: Fit) -> str:
    return "not estimated" if fit.noise_level is None else f"{fit.noise_level:.3g}"


def certificate(fit: Fit) -> str:
    if fit.certified:
        return (
            "Certified: the fit is proved optimal. No other fit, with any number of waves, "
            f"scores more than {_percent_above(fit.gap)} better."
        )
    cause = (
        "it was capped by --max-modes while more waves were left; raise --max-modes or --lam"
        if fit.status == "capped"
        else "the solver stopped at its limit before the proof was complete; raise --tol or --lam"
    )
    return (
        f"Not certified: {cause}. Modes may be missing, and another fit may score up to "
        f"{_percent_above(fit.gap)} better."
    )


def advice(fit: Fit) -> list[str]:
    """What to try next, where the result looks like a common mistake."""
    if fit.modes.empty:
        return [
            f"No wave is stronger than the threshold, λ = {fit.lam:.3g}. If you expected modes, "
            "check which axis was taken as time, narrow --band to where they lie, or lower --lam."
        ]
    cycles = fit.modes["frequency_hz"].abs() * fit.dt * len(fit.X)
    if fit.modes["energy"][cycles < _FEWEST_CYCLES].sum() > 0.5:
        return [
            "Offsets or slow drift hold most of the energy and may hide the vibration. "
            "Remove them with --detrend, or with --band LOW inf."
        ]
    if fit.modes["energy"][fit.modes["damping_ratio"] > _BROAD_DAMPING].sum() > 0.5:
        return [
            "Most of the energy has no sharp peak in frequency, so those rows are no resonances. "
            "They may be noise that the sensors share, or a passing pulse: try dispersion."
        ]
    return []


def mode_table(modes: pd.DataFrame, units: Units) -> pd.DataFrame:
    """The rows of modes.csv as text for people, with any intervals in brackets."""
    table = {"mode": modes["mode"].astype(str)}
    for column, title, scale, digits in (
        ("frequency_hz", f"frequency ({units.frequency})", 1, 5),
        ("damping_ratio", "damping (%)", 100, 3),
        ("wavenumber_rad_m", f"wavenumber ({units.wavenumber})", 1, 4),
        ("phase_speed_m_s", f"phase speed ({units.speed})", 1, 4),
        ("energy", "energy (%)", 100, 3),
    ):
        values = modes.filter(regex=f"^{column}(_low|_high)?$").to_numpy() * scale
        table[title] = [_cell(row, digits) for row in values]
    return pd.DataFrame(table)


def _cell(numbers: np.ndarray, digits: int) -> str:
    value, *ends = (_rounded(number, digits) for number in numbers)
    return f"{value} [{', '.join(ends)}]" if ends else value


def _rounded(number: float, digits: int) -> str:
    """Rounded first and printed wider, so that 15000 does not become 1.5e+04."""
    return f"{float(f'{number:.{digits}g}'):zg}" if np.isfinite(number) else "-"


def _percent_above(share: float) -> str:
    """Rounded up, so that a bound stays one."""
    return f"{max(np.ceil(share * 1e5), 1) / 1e3:g}%"
