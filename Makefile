# Needs only Python 3.11 or later. Every target sets up .venv first if it has to.
#
#   make run                                  the bundled example
#   make run STUDY=county ARGS="--budget 5e5"
#   make refresh STUDY=county DB=county.duckdb

PYTHON ?= python3
VENV ?= .venv
WORKERS ?= $(shell $(PYTHON) -c "import os; print(max(2, min(8, os.cpu_count() or 2)))")
BIN := $(VENV)/bin

STUDY ?=
DB ?= netfort.duckdb
# The shell gets the two paths as variables, so that spaces, quotes and $ in them stay text.
override STUDY := $(value STUDY)
override DB := $(value DB)
export STUDY DB
RUN = $(BIN)/netfort run $${STUDY:+"$$STUDY"} --db "$$DB"

.PHONY: run refresh test test-quick test-lowest lint lint-python lint-sql sync bench

run: $(VENV)/installed
	@$(RUN) $(ARGS)

# For schedulers: queues behind another run, needs no Gurobi licence, and says what changed.
refresh: $(VENV)/installed
	@$(RUN) --solver highs --wait $(ARGS)
	@echo
	@$(BIN)/netfort diff --db "$$DB"

# Tests start many processes, and where Python may not write bytecode each would compile netfort.
test: $(VENV)/installed-dev
	@$(BIN)/python -m compileall -q solver
	$(BIN)/python -m pytest -n $(WORKERS) --dist loadfile --no-loadscope-reorder $(ARGS)

test-quick: $(VENV)/installed-dev
	$(BIN)/python -m pytest -n $(WORKERS) --dist loadfile -m "not slow" $(ARGS)

# The same with the lowest release of each dependency that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv $(VENV)-lowest
	$(PYTHON) tools/lowest.py > $(VENV)-lowest/constraints.txt
	PIP_CONSTRAINT=$(VENV)-lowest/constraints.txt $(MAKE) test VENV=$(VENV)-lowest

lint: $(VENV)/installed-dev
	@$(MAKE) --no-print-directory --jobs 2 lint-python lint-sql

lint-python:
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

lint-sql:
	$(BIN)/sqlfluff lint --processes $(WORKERS) dbt_project sql

# Copies the declared settings into the manual and the dbt project.
sync: $(VENV)/installed
	$(BIN)/python -m tools.sync_settings

bench: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "netfort needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $(VENV)/installed $@
