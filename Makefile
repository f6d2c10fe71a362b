PYTHON ?= python3
BIN := .venv/bin

.PHONY: examples test thorough lint bench docs clean

examples: .venv/installed
	$(BIN)/camwright build camwright/examples/*.toml -o outputs

test: .venv/installed
	$(BIN)/pytest -n auto --dist worksteal -m "not thorough"

thorough: .venv/installed
	$(BIN)/pytest -n auto --dist worksteal -m thorough

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	$(BIN)/python -m benchmarks

docs: .venv/installed
	$(BIN)/python scripts/keys.py
	$(BIN)/python scripts/gallery.py
	$(BIN)/python scripts/laws.py
	$(BIN)/python -m scripts.workbench

clean:
	rm -rf outputs/*/ dist

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	$(BIN)/python -m compileall -q camwright cad profiles
	touch $@
