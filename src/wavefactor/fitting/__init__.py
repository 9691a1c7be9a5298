"""From a caller's record to a certified fit, and its file."""
