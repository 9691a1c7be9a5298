"""A line scan as one-way waves at each frequency: completion and dispersion."""
