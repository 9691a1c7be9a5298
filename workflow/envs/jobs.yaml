# For `--software-deployment-method conda`. Snakemake copies this file to .snakemake/conda/, from
# where the project's root is two folders up, so the paths in environment.yml would not resolve.
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip: [--requirement ../../requirements.lock, --editable ../..]
