"""Which axis is which, in what unit and at what spacing."""
