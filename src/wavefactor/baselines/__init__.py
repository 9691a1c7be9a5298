"""The methods that the paper compares with, behind one call."""

from wavefactor.baselines.dispatch import METHODS, decompose

__all__ = ["METHODS", "decompose"]
