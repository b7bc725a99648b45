PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
OLDEST = .venv-oldest
OLDEST_TESTS ?= README.md docs tests/release tests/cli tests/test_documented_commands.py \
	tests/core tests/factors tests/files tests/nets/test_engines.py tests/plot/test_command.py \
	tests/study/test_commands.py tests/test_strategies.py

.PHONY: demo test deep-test oldest lint ledger coq catalogues reproductions benchmarks mutants site notebooks browser

demo: $(VENV)/.base
	$(BIN)/graticule example borehole -o borehole-factors.csv --force
	$(BIN)/graticule build sliced --factors borehole-factors.csv --sizes 8,8,8 --seed 1 \
		-o borehole.csv --force
	$(BIN)/graticule verify borehole.csv --factors borehole-factors.csv

# Many tests start a new process, which would otherwise compile the source where bytecode is off.
test: lint
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -q -n auto

deep-test: $(VENV)/.test
	HYPOTHESIS_PROFILE=deep $(BIN)/pytest -q -n auto

# Installs a wheel, not the source folder, so this also finds a file that the wheel lacks.
# How far a counterexample shrinks depends on Hypothesis's version, so that test is left out.
oldest: $(OLDEST)/versions.txt
	$(OLDEST)/bin/python -m pip install -q --force-reinstall --no-deps .
	$(OLDEST)/bin/pytest -q --disable-warnings -k 'not counterexample_shrinks' $(OLDEST_TESTS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

ledger: $(VENV)/.test
	$(BIN)/python -m proofs.ledger

coq:
	proofs/coq/check

catalogues: $(VENV)/.base
	$(BIN)/python -m tools.catalogues

reproductions: $(VENV)/.test
	$(BIN)/python -m proofs.reproduce

benchmarks: $(VENV)/.test $(VENV)/.benchmarks
	$(BIN)/python -m tests.benchmarks --write

mutants: $(VENV)/.test $(VENV)/.mutation
	$(BIN)/python -m tests.mutation

notebooks: $(VENV)/.test
	$(BIN)/python -m tools.notebooks

# Needs Chromium on PATH, or its path in CHROMIUM.
browser: $(VENV)/.test $(VENV)/.browser
	$(BIN)/pytest -q tests/browser/test_*.py

site: $(VENV)/.docs
	$(BIN)/mkdocs build --strict -f docs/mkdocs.yml

$(OLDEST)/versions.txt: pyproject.toml tests/oldest.py
	$(PYTHON) -m venv $(OLDEST)
	$(PYTHON) tests/oldest.py > $@.new
	$(OLDEST)/bin/python -m pip install -q -r $@.new pytest
	mv $@.new $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@
