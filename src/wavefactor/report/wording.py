"""A fit in plain words, the same on the terminal and on the page."""

import numpy as np
import pandas as pd

from wavefactor.core.units import Units
from wavefactor.fitting.fit import Fit

PROOF_SCOPE = (
    "That proof covers the fitted field at these settings. It does not cover the choice of "
    "settings, or the table of modes."
)
_MEANINGS = {
    "tone": "A tone has no measurable damping, like mains hum or a running machine.",
    "broadband": "A broadband row is no resonance: its frequency and damping are only the place "
    "and the width of its spectrum's peak.",
}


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
            "Certified: the fit of the field is proved optimal. No other fit, with any number of "
            f"waves, scores more than {_percent_above(fit.gap)} better."
        )
    cause = (
        "it was capped by --max-modes while more waves were left; raise --max-modes or --lam"
        if fit.status == "capped"
        else "the solver stopped at its limit before the proof was complete; raise --tol or --lam"
    )
    return (
        f"Not certified: {cause}. Another fit of the field may score up to "
        f"{_percent_above(fit.gap)} better."
    )


def bound(fit: Fit, units: Units) -> str:
    """Empty if the record is too short to search."""
    if not np.isfinite(fit.resonance_bound):
        return ""
    band = "from {:.4g} to {:.4g} ".format(*fit._modes.band) + units.frequency
    # Rounded up, so that a bound stays one.
    percent = np.ceil(100 * fit.resonance_bound)
    if fit.resonance_bound <= 1:
        return (
            f"Proved: {band}, no further resonance stands above {percent:.0f}% of the allowed "
            "error."
        )
    return (
        f"The table is not proved complete: {band}, a further resonance may stand up to "
        f"{percent / 100:g} times as high as the allowed error, and no higher."
    )


def legend(fit: Fit) -> str:
    meanings = [text for kind, text in _MEANINGS.items() if (fit.modes["kind"] == kind).any()]
    return " ".join(["Energy is the share among the modes.", *meanings])


def advice(fit: Fit) -> list[str]:
    """What to try next, where the result looks like a common mistake."""
    if fit.modes.empty:
        return [
            "If you expected modes, check which axis was taken as time, "
            + ("or lower --lam." if fit.noise_level is None else "and the --band.")
        ]
    if (fit.modes["kind"] == "broadband").all():
        return [
            "No resonance was found. The rows may be drift, noise that the sensors share, or a "
            "passing pulse; for waves that travel, try dispersion."
        ]
    return []


def mode_table(modes: pd.DataFrame, units: Units) -> pd.DataFrame:
    """The rows of modes.csv as text for people, by frequency, with any intervals in brackets."""
    modes = modes.sort_values("frequency_order")
    table = {"no.": modes["frequency_order"].astype(str).tolist()}
    for column, title, scale, digits in (
        ("frequency_hz", f"frequency ({units.frequency})", 1, 5),
        ("damping_ratio", "damping (%)", 100, 3),
        ("wavenumber_rad_m", f"wavenumber ({units.wavenumber})", 1, 4),
        ("phase_speed_m_s", f"phase speed ({units.speed})", 1, 4),
        ("energy", "energy (%)", 100, 3),
    ):
        values = modes.filter(regex=f"^{column}(_low|_high)?$").to_numpy() * scale
        table[title] = [_cell(row, digits) for row in values]
    return pd.DataFrame(table | {"kind": modes["kind"].tolist()})


def _cell(numbers: np.ndarray, digits: int) -> str:
    value, *ends = (_rounded(number, digits) for number in numbers)
    return f"{value} [{', '.join(ends)}]" if ends else value


def _rounded(number: float, digits: int) -> str:
    """Rounded first and printed wider, so that 15000 does not become 1.5e+04."""
    return f"{float(f'{number:.{digits}g}'):zg}" if np.isfinite(number) else "-"


def _percent_above(share: float) -> str:
    """Rounded up, so that a bound stays one."""
    return f"{max(np.ceil(share * 1e5), 1) / 1e3:g}%"
