PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test lint

demo: .venv/.run | build
	$(BIN)/unitdisk check examples/monotone-bound.json
	$(BIN)/unitdisk plan examples/monotone-bound.json -o build/demo-plan.json
	$(BIN)/unitdisk certify examples/monotone-bound.json build/demo-plan.json

test: .venv/.test
	$(BIN)/pytest -q -n auto

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

.venv/.test .venv/.lint: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	touch $@

build:
	mkdir -p build
