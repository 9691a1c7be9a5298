"""The local wavenumber of a 2D scan, and the regions where it differs from the bulk."""
