"""The methods that studies compare."""
