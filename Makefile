PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable

.PHONY: all quick test lint bench lock clean

all: .venv/installed
	$(BIN)/snakemake --cores $(CORES)

quick: .venv/installed
	$(BIN)/snakemake --cores $(CORES) --config quick=true

test: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadgroup

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks $(ONLY)

.venv/installed: pyproject.toml requirements.lock
	$(PYTHON) -c 'import sys; sys.exit("sparelab needs Python 3.11 or later; try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALL) ".[workflow,dev]"
	touch $@

.venv/installed-bench: .venv/installed
	$(INSTALL) ".[bench]"
	touch $@

# Pins the newest versions that pyproject.toml allows, as names and versions only.
lock:
	$(PYTHON) -m venv --clear build/lock
	build/lock/bin/python -m pip install --quiet ".[workflow,dev,bench,slurm]"
	build/lock/bin/python -m pip list --format freeze --exclude sparelab --exclude pip > build/pins
	mv build/pins requirements.lock

# Removes what git ignores, except the environment. The next `make` solves everything again.
clean:
	rm -rf data/cache quick site .snakemake
