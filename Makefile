PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# Public measurements that some tests read in place. Without them those tests are skipped.
export MODELGEN_MEASURED_DATA ?= $(abspath $(wildcard ../shared/data))

.PHONY: demo test lint benchmarks solvers ngspice libngspice meep openems octave clean

demo: $(VENV)/.installed ngspice
	$(BIN)/modelgen demo -o demo-output

test: $(VENV)/.installed-dev ngspice libngspice
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(PYTEST_FLAGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

benchmarks: $(VENV)/.installed-solvers ngspice
	$(BIN)/python -m benchmarks

# The FDTD solvers are optional. Without them, their tests are skipped.
solvers: $(VENV)/.installed-solvers meep openems octave

ngspice libngspice meep openems octave:
	@sh scripts/install-simulator.sh $@

$(BIN)/python:
	@echo "Making a virtual environment in $(VENV)"
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	@echo "Installing modelgen into $(VENV)"
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	@echo "Installing modelgen and its '$*' tools into $(VENV)"
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@ $(VENV)/.installed

clean:
	rm -rf $(VENV) demo-output build dist *.egg-info
