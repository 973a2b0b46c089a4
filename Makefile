PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: run install test lint bench screenshots pins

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

test: install
	$(BIN)/pytest -n auto --maxprocesses 4 $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	$(BIN)/python manage.py makemigrations --check --dry-run

bench: install
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: install
	$(BIN)/python -m tests.browser.screenshots

# Run after changing a dependency in pyproject.toml.
pins:
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra s3 -o requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra dev --extra s3 -c requirements.txt -o requirements-dev.txt
