PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
TEMPLATES := templates $(wildcard templates/*/*.svg)
STYLESHEETS := $(wildcard static/css/*.css)
CSS_BEAUTIFY := $(BIN)/css-beautify --indent-size=2 --end-with-newline

.PHONY: run install install-flood test test-processes lint format bench screenshots pins

run: install
	@$(BIN)/riskportal serve --demo --port $(PORT)

install: .venv/installed

# uv is much the quicker; pip is the fallback because uv does not read pip's mirror settings.
.venv/installed: pyproject.toml requirements-dev.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "riskportal needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv==0.13.15
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements-dev.txt -e . \
		|| $(BIN)/python -m pip install --quiet -r requirements-dev.txt -e .
	@touch $@

# ANUGA, to simulate floods. It is large, so `make run` does without it.
install-flood: install
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python -r requirements-flood.txt \
		|| $(BIN)/python -m pip install --quiet -r requirements-flood.txt

PYTEST := $(BIN)/pytest -n auto --maxprocesses 4

test: install
	$(PYTEST) -m 'not (browser or processes or packaging)' $(ARGS)

# With real servers and workers: driven in Chromium, or killed and starved.
test-processes: install
	$(PYTEST) -m '(browser or processes) and not packaging' $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/djlint --check --lint $(TEMPLATES)
	@# css-beautify has no check of its own, and djLint leaves a line long if breaking it would change the page.
	for sheet in $(STYLESHEETS); do $(CSS_BEAUTIFY) $$sheet | diff -u $$sheet - || exit 1; done
	! grep -rnE '.{161}' templates $(STYLESHEETS)
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	$(BIN)/python manage.py makemigrations --check --dry-run

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	@# djLint exits with 1 whenever it changes a file, unless told only to warn.
	$(BIN)/djlint --reformat --warn --quiet $(TEMPLATES)
	$(CSS_BEAUTIFY) --replace $(STYLESHEETS)

bench: install
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: install
	$(BIN)/python -m tests.browser.screenshots

# Run after changing a dependency in pyproject.toml.
pins:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra s3 -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra dev --extra s3 -c requirements.txt -o requirements-dev.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra flood -c requirements-dev.txt -o requirements-flood.txt
