PYTHON ?= python3
BIN := .venv/bin
EDITOR_TESTS := tests/editor/test_in_a_browser.py
VENV_PYTHON := "$(CURDIR)/$(BIN)/python"

# Installs the compiled wheel in a temporary folder and goes there, where the checkout cannot shadow it.
IN_COMPILED_INSTALL = set -e; folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
	LINESIM_BUILD=compiled $(VENV_PYTHON) -m pip install -q --no-deps --target "$$folder" .; \
	cd "$$folder"; export PYTHONPATH="$$folder"; \
	$(VENV_PYTHON) -m linesim --version | grep -F "(compiled engine)"

.PHONY: demo edit test test-editor lint test-wheel test-lowest docs reference pictures benchmarks

demo: .venv/linesim.installed
	$(BIN)/linesim run scenarios/gear-shaft.yaml

edit: .venv/editor.installed
	$(BIN)/linesim edit

test: .venv/dev.installed
	$(BIN)/pytest -n auto -q -rs --ignore=$(EDITOR_TESTS) $(PYTEST_FLAGS)

# Playwright works the editor's page in Chromium.
test-editor: .venv/dev.installed
	$(BIN)/pytest -q -rs $(EDITOR_TESTS)

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# What a user installs must work away from this folder, examples and report assets included.
# The tests are copied beside it, because pytest puts the folder of pyproject.toml first on the path.
# The tests of the build hook need the checkout, so `make test` runs those.
test-wheel: .venv/dev.installed
	$(IN_COMPILED_INSTALL); \
	$(VENV_PYTHON) -m linesim new; \
	$(VENV_PYTHON) -m linesim run gear-shaft.yaml --no-advice; \
	test -s reports/gear-shaft.html; \
	for each in pyproject.toml docs scenarios tests; do cp -R "$(CURDIR)/$$each" .; done; \
	$(VENV_PYTHON) -m pytest -n auto -q -rs --compiled tests/builds tests/engine tests/joining \
		tests/acceptance/test_cases.py --ignore=tests/builds/test_build_hook.py

# The tests that reach each dependency, at the lowest versions that pyproject.toml allows.
test-lowest:
	set -e; folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; \
	$(PYTHON) -m venv "$$folder"; \
	$(PYTHON) tools/lowest_versions.py > "$$folder/lowest.txt"; \
	"$$folder/bin/pip" install -q -r "$$folder/lowest.txt" -e . hypothesis jsonschema pytest pytest-xdist; \
	"$$folder/bin/pytest" -n auto -q --disable-warnings tests/scenario tests/cli tests/physics \
		tests/acceptance/test_api.py tests/report/test_exports.py tests/studies/execution/test_cluster.py \
		tests/studies/optimize/test_screening.py

# The manual, as a site that works from disk: open site/index.html.
docs: .venv/docs.installed
	$(BIN)/mkdocs build --strict
	@# No page may load a script, a style or a font from the network.
	! grep -rE --include='*.html' '<(script|link|img)[^>]+(src|href)="(https?:)?//' site

# Rewrites what the pages take from the code: scenario keys, commands, and the output of the examples.
reference: .venv/linesim.installed
	$(BIN)/python docs/scripts/scenario_keys.py
	$(BIN)/python docs/scripts/commands.py
	$(BIN)/python docs/scripts/examples.py

pictures: .venv/dev.installed
	PYTHONPATH=. $(BIN)/python docs/scripts/pictures.py

# The editable install is the pure build. Dispatch gives the same figures in both builds.
benchmarks: .venv/peers.installed .venv/dev.installed
	$(BIN)/python benchmarks/engine.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/dispatch.py
	$(BIN)/python benchmarks/bottleneck.py
	$(BIN)/python benchmarks/shapes.py
	$(BIN)/python benchmarks/interval_coverage.py
	$(BIN)/python benchmarks/commands.py
	$(BIN)/python benchmarks/editor.py
	$(IN_COMPILED_INSTALL); \
	for name in engine scaling commands studies; do $(VENV_PYTHON) "$(CURDIR)/benchmarks/$$name.py"; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/linesim.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e .
	touch $@

.venv/%.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -c constraints.txt -e '.[$*]'
	touch $@
