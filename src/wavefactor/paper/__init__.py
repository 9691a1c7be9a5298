"""The logic behind the Snakemake workflow that reproduces the paper."""
