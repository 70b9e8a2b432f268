PYTHON ?= python3
BIN := .venv/bin
CASE ?= cases/desmedt.yaml

.PHONY: price test lint bench schema baseline

price: .venv/.installed
	@$(BIN)/ratexl price $(CASE)

test: .venv/.dev
	$(BIN)/python -m pytest

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.bench
	$(BIN)/python -m tests.benchmarks $(ONLY)

schema: .venv/.installed
	$(BIN)/ratexl schema --out schemas/case.schema.json

baseline: .venv/.installed
	$(BIN)/ratexl batch cases --out cases/baseline.csv

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	@$(BIN)/python -m compileall -q ratexl
	@touch $@

.venv/.dev: .venv/.installed
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@

.venv/.bench: .venv/.dev
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	@touch $@
