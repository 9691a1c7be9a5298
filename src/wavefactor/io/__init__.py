"""Files in and out: one reader a format, and the saved fit."""
