"""The problem: operators, what the sensors see, and the objective."""
