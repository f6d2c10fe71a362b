PYTHON ?= python3
BIN := .venv/bin

.PHONY: examples test lint clean

examples: .venv/installed
	$(BIN)/camwright build camwright/examples/*.toml -o outputs

test: .venv/installed
	$(BIN)/pytest -n auto

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

clean:
	rm -rf outputs/*/ dist

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@
