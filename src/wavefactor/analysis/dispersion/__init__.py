"""The waves that travel along a line, frequency by frequency."""
