"""A fitted pole that may be a mode."""

from dataclasses import dataclass

import numpy as np

#: A pole with more damping than this makes no peak, and is taken as background.
MOST_DAMPING = 0.35
#: A record must hold this many cycles of a mode.
FEWEST_CYCLES = 2.5


@dataclass(frozen=True, eq=False)
class Candidate:
    #: In hertz: −ζf + if.
    pole: complex
    #: The standard errors of its two parts.
    error: complex
    #: Over the channels, in units of their scales, and of any size.
    shape: np.ndarray
    #: The standard deviation of the noise in each value of `shape`.
    shape_noise: float
    is_tone: bool
    #: How many times it exceeds the level at which it would be dropped.
    clearance: float
    #: The indices of its poles in the fit.
    members: np.ndarray
    #: Why it is no mode: "local" to one channel, in "faulty" ones alone, or "unclear" as a peak.
    doubt: str
