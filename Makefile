PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST ?= .venv-lowest
# These tests reach every dependency but Dask, and compile few kernels.
SHORT_TESTS := tests/engine/files tests/engine/spikes tests/engine/analysis/test_measures.py \
	tests/engine/analysis/test_hierarchy.py tests/tui/figures/test_pictures.py \
	tests/tui/recording/test_pictures.py tests/tui/cli/test_help.py \
	'tests/tui/labs/test_tabs.py::test_every_view_is_readable_at_80_by_24_and_exports[modules]'
# Where PYTHONDONTWRITEBYTECODE is set, every launch would otherwise compile the sources again.
BYTECODE := $(BIN)/python -m compileall -q engine tui

.PHONY: run test test-lowest test-lowest-short lint bench screenshots reference results

run: $(VENV)/.app
	@$(BYTECODE)
	@$(BIN)/modtui $(ARGS)

test: $(VENV)/.dev
	$(BYTECODE)
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

test-lowest: $(LOWEST)/.lowest
	$(LOWEST)/bin/pytest -q -n auto --maxprocesses 4 --dist worksteal $(ARGS)

test-lowest-short: $(LOWEST)/.lowest
	$(LOWEST)/bin/pytest -q -n auto --maxprocesses 4 --dist worksteal $(SHORT_TESTS) $(ARGS)

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.dev
	$(BYTECODE)
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: $(VENV)/.dev
	$(BIN)/python screenshots/make.py $(ARGS)

reference: $(VENV)/.app
	$(BIN)/python tools/make_reference.py > docs/parameters.md

results: $(VENV)/.app
	$(if $(and $(EEG),$(SCANS),$(LANDSCAPES)),,$(error set EEG, SCANS and LANDSCAPES to folders of data))
	$(BIN)/python tools/make_results.py pradhan
	$(BIN)/python tools/make_results.py theory
	$(BIN)/python tools/make_results.py costa
	$(BIN)/python tools/make_results.py gund $(EEG)
	$(BIN)/python tools/make_results.py meunier $(SCANS)
	$(BIN)/python tools/make_results.py landscape $(LANDSCAPES)

$(BIN)/pip:
	$(PYTHON) tools/make_venv.py $(VENV)

$(VENV)/.app: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.app

# Every dependency at the lowest version that pyproject.toml allows.
$(LOWEST)/.lowest: pyproject.toml
	test -x $(LOWEST)/bin/pip || $(PYTHON) tools/make_venv.py $(LOWEST)
	$(LOWEST)/bin/python tools/lowest_versions.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-compile \
		--constraint $(LOWEST)/constraints.txt --editable '.[dev]'
	touch $@
