"""Physical modes: their poles, their shapes and their table."""
