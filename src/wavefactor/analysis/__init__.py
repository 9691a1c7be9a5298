"""From fits to answers."""
