# Each target makes the environment in $(VENV) first, if it is missing or out of date.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(wildcard symfind/kernels/*.py symfind/kernels/*.pxd)

.PHONY: demo test test-bounds lint man benchmark clean

demo: $(VENV)/installed
	$(BIN)/symfind examples/rutile.cif

test: $(VENV)/installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadgroup

# The kernels index without checks. This tests a copy of the tree in which they have them.
test-bounds: $(VENV)/installed-dev
	PYTHON=$(abspath $(BIN))/python tools/test_bounds.sh

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

man: $(VENV)/installed-dev
	$(BIN)/python tools/make_man.py

benchmark: $(VENV)/installed-dev
	$(BIN)/python tools/benchmark.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml setup.py $(KERNELS) | $(BIN)/python
	$(BIN)/pip install -q -e ".[dev]"
	touch $@ $(VENV)/installed

clean:
	rm -rf $(VENV) build dist *.egg-info symfind/kernels/*.so
