PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
PYTHONS := 3.11.0 3.12 3.13 3.14

.PHONY: all quick lab test lint bench lock clean

all: .venv/has-workflow
	$(BIN)/snakemake --cores $(CORES)

quick: .venv/has-workflow
	$(BIN)/snakemake --cores $(CORES) --config quick=true

lab: .venv/has-lab
	$(BIN)/jupyter lab notebooks

test: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist loadgroup

lint: .venv/has-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(ONLY)

# Each target installs only its own extra. pip would compile every file, the libraries' tests too,
# on one core. compileall fails on files that are not meant for this Python, which is harmless.
.venv/has-%: pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit("sparelab needs Python 3.11 or later; try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --constraint requirements.lock --editable ".[workflow,$*]"
	$(BIN)/python -m compileall -qq -j 0 -x '/(tests|mypy|mypyc)/' .venv/lib src || true
	touch $@ .venv/has-workflow

# Pins the newest versions that the oldest Python can take, and checks that each later one can too.
lock:
	$(PYTHON) -m venv build/lock
	build/lock/bin/python -m pip install --quiet uv
	: > build/pins
	for version in $(PYTHONS); do \
		build/lock/bin/uv pip compile pyproject.toml --all-extras --python-version $$version \
			--constraint build/pins --quiet --no-header --no-annotate > build/more || exit 1; \
		LC_ALL=C sort -u build/pins build/more -o build/pins; \
	done
	mv build/pins requirements.lock

# The next `make` solves everything again.
clean:
	rm -rf data/cache quick/data/cache .snakemake
