"""Synthetic wavefields whose modes or materials are known."""

from wavefactor.simulate.simulation import Simulation

__all__ = ["Simulation"]
