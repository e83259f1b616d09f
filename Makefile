PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint test-wheel pictures benchmarks

demo: .venv/linesim.installed
	$(BIN)/linesim run scenarios/gear-shaft.yaml

test: .venv/dev.installed
	$(BIN)/pytest -n auto -q -rs

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# What a user installs must work away from this folder, examples and report assets included.
test-wheel: .venv/dev.installed
	set -e; folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
	$(BIN)/python -m pip install -q --no-deps --target "$$folder" .; cd "$$folder"; \
	"$(CURDIR)/$(BIN)/python" -m linesim new; \
	"$(CURDIR)/$(BIN)/python" -m linesim run gear-shaft.yaml --no-advice

pictures: .venv/dev.installed
	$(BIN)/python docs/pictures/make.py

benchmarks: .venv/peers.installed
	$(BIN)/python benchmarks/engine.py
	$(BIN)/python benchmarks/dispatch.py
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/studies.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/linesim.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

.venv/%.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[$*]'
	touch $@
