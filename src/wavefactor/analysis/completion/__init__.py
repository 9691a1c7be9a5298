"""The field where no sensor measured it."""
