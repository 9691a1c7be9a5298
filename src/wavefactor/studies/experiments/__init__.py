"""A module for each experiment."""
