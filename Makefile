PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test bench format clean

demo: $(VENV)/base.stamp
	@$(BIN)/ssclass example heart | $(BIN)/ssclass audit -

test: $(VENV)/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict ssclass_exact proofs_checks
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 2

bench: $(VENV)/bench.stamp
	$(BIN)/python -m tests.benchmarks $(ONLY)

format: $(VENV)/dev.stamp
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/base.stamp: pyproject.toml | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/%.stamp: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[$*]'
	@touch $@
