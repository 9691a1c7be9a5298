"""The fields that studies run on."""
