"""A line record as a few waves in each cell of time and frequency, which fills its gaps."""
