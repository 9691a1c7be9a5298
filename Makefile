PYTHON ?= python3
CORES ?= 8
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: all test lint docs bench peers lock
.PRECIOUS: .venv/has-%

all: .venv/has-workflow .venv/has-readers
	.venv/bin/snakemake --cores $(CORES)

test: .venv/has-test
	OMP_NUM_THREADS=1 .venv/bin/pytest --numprocesses auto --maxprocesses 8 --dist loadfile

lint: .venv/has-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports
	.venv/bin/snakemake --lint
	.venv/bin/snakefmt --check Snakefile workflow

docs: .venv/has-docs
	.venv/bin/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/site
	@echo "Open build/site/index.html"

bench: .venv/has-test
	.venv/bin/python benchmarks/run.py

# The other packages that the scores on measured data compare with.
peers: .venv/has-workflow .venv/has-readers .venv/has-peers

# Installs one extra of pyproject.toml, at the versions of the lock.
# The packages' own tests are left uncompiled, which saves time and about 100 MB.
.venv/has-%: requirements.lock pyproject.toml
	test -x .venv/bin/python || $(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-compile --constraint requirements.lock \
		--editable ".[$*]"
	.venv/bin/python -W ignore -m compileall -qq -j 0 -x /tests/ .venv/lib || true
	touch $@

# Needs uv. Keeps the pins that still fit pyproject.toml.
lock:
	uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.lock
