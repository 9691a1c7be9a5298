"""The wavefield among the named arrays or channels of a file."""
