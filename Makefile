PYTHON ?= python3
DATA ?= data
MUTANTS ?= margins
BIN = .venv/bin

# The tests start Python many times, and each start would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow test-oldest test-newest lint mutants bench

demo: .venv/.run | build
	$(BIN)/unitdisk check examples/monotone-bound.json
	$(BIN)/unitdisk plan examples/monotone-bound.json -o build/demo-plan.json
	$(BIN)/unitdisk certify examples/monotone-bound.json build/demo-plan.json

test: .venv/.test
	$(BIN)/pytest -q -n auto --dist worksteal

test-slow: .venv/.test
	$(BIN)/pytest -q -n auto --dist worksteal -m slow

# Each makes a fresh environment from PYTHON, with the lowest or the highest versions allowed.
test-oldest: RESOLUTION = lowest-direct
test-newest: RESOLUTION = highest
test-oldest test-newest: test-%: .venv/.versions | build
	$(BIN)/uv venv -q --clear --python $(PYTHON) build/$*
	$(BIN)/uv pip install -q --python build/$* --resolution $(RESOLUTION) -e '.[test]'
	build/$*/bin/pytest -q -n auto --dist worksteal -m 'slow or not slow'

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

mutants: .venv/.test
	$(BIN)/python -m tests.mutation $(MUTANTS)

# extremitypathfinder asks for NumPy 1, but runs on NumPy 2.
bench: .venv/.bench
	$(BIN)/python -m pip install -q --disable-pip-version-check --no-deps extremitypathfinder
	$(BIN)/python -m benchmarks $(DATA) $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	touch $@

.venv/.test .venv/.lint .venv/.bench .venv/.versions: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	touch $@

build:
	mkdir -p build
