"""The figures. Each module draws those that share their inputs."""
