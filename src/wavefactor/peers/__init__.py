"""Established methods that the analyses are scored against."""
