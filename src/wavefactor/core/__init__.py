"""What every layer shares: the scan, checks of input, memory, units and the look of plots."""
