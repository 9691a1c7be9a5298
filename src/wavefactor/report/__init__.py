"""The pages that the command writes: one builder, and a module for each subcommand's page."""
