PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint bench screenshots reference results

run: $(VENV)/.app
	@$(BIN)/modtui $(ARGS)

test: $(VENV)/.dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.dev
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: $(VENV)/.dev
	$(BIN)/python screenshots/make.py $(ARGS)

reference: $(VENV)/.app
	$(BIN)/python tools/make_reference.py > docs/parameters.md

results: $(VENV)/.app
	$(if $(and $(EEG),$(SCANS)),,$(error name the data: make results EEG=FOLDER SCANS=FOLDER))
	$(BIN)/python tools/make_results.py pradhan
	$(BIN)/python tools/make_results.py theory
	$(BIN)/python tools/make_results.py costa
	$(BIN)/python tools/make_results.py gund $(EEG)
	$(BIN)/python tools/make_results.py meunier $(SCANS)

$(BIN)/pip:
	$(PYTHON) tools/make_venv.py $(VENV)

$(VENV)/.app: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.app
