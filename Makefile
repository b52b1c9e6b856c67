PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint catalogue benchmark

run: .venv/run.stamp  ## open the demo
	$(BIN)/poverka demo

test: .venv/dev.stamp
	$(BIN)/pytest -n auto

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src
	$(BIN)/lint-imports

catalogue: .venv/dev.stamp  ## after changing a message: then translate it, and run this again
	$(BIN)/python -m tools.catalogue

benchmark: .venv/dev.stamp
	for name in screen archive papers levelling; do $(BIN)/python -m benchmarks.$$name || exit; done

.venv/run.stamp: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/dev.stamp: .venv/run.stamp
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@
