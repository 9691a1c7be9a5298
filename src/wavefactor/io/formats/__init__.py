"""A module for each format, with `load(path, name)`."""
