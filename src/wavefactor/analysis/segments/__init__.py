"""The materials along a line, and their joints."""
