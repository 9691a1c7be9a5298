"""The certified solver. It knows no files, units or plots."""
