PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
AUDIT = $(BIN)/ssclass example $(1) | $(BIN)/ssclass audit -

.PHONY: demo test proofs browser bench format clean

demo: $(VENV)/base.stamp
	@printf "== As printed, the paper's Lemma 3 is false. Its repair holds, and so does Theorem 1\n"
	@$(call AUDIT,look-back) --preset as-printed --claim lemma-3 --claim look-back --claim theorem-1; test $$? = 1
	@printf '\n== The constants of its experiments can cost a million times the optimum\n'
	@$(call AUDIT,lottery) --claim theorem-1
	@printf '\n== Constants with a guarantee are not fooled by that instance\n'
	@$(call AUDIT,lottery) --preset as-printed --claim theorem-1

test: $(VENV)/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict ssclass_exact proofs_checks
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 3 --dist worksteal

proofs: $(VENV)/dev.stamp
	$(BIN)/python -m proofs_checks.coq
	$(BIN)/pytest --numprocesses 2 -m coq tests/coq

browser: $(VENV)/dev.stamp
	$(BIN)/pytest -m browser tests/handout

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
