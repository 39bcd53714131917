PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint soak tryton bench openapi tables

# Options go in ARGS, as in: make run ARGS="--port 9000"
run: $(VENV)/installed
	exec $(BIN)/orderpoint serve $(ARGS)

test: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# As in: make soak ARGS="--faults 200 --seed 7"
soak: $(VENV)/installed-dev
	$(BIN)/python -m tests.soak $(ARGS)

# The ERP of the round-trip test, apart from our own packages. `make test` skips that test without it.
tryton: .venv-tryton/installed

bench: $(VENV)/installed-peer
	$(BIN)/python -m benchmarks $(ARGS)

openapi: $(VENV)/installed
	$(BIN)/python -m orderpoint.service.api.openapi.document > openapi.yaml

tables: $(VENV)/installed
	$(BIN)/python -m benchmarks.thesis_tables

$(VENV)/installed: pyproject.toml hatch_build.py constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Orderpoint needs Python 3.11 or later. Name one, as in PYTHON=python3.12.")'
	@echo "Installing Orderpoint into $(VENV). The first time takes a minute or two."
	@$(PYTHON) -m venv $(VENV)
	@$(INSTALL) --editable .
	@touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(INSTALL) --editable '.[dev]'
	@touch $@

# The two functions that the benchmarks call need none of stockpyl's own dependencies beyond ours.
$(VENV)/installed-peer: $(VENV)/installed-dev
	$(INSTALL) --no-deps stockpyl
	@touch $@

.venv-tryton/installed: tests/end_to_end/tryton/requirements.txt
	$(PYTHON) -m venv .venv-tryton
	.venv-tryton/bin/python -m pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@
