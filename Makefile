PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test lint lint-js

run: $(VENV)/has-app
	$(BIN)/wsbmf app $(ARGS)

test: $(VENV)/has-tools
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(ARGS)

lint: $(VENV)/has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Only this target needs Node.
lint-js: node_modules/.package-lock.json
	npm run --silent lint

node_modules/.package-lock.json: package-lock.json
	npm ci

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-app: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -e .
	touch $@

$(VENV)/has-tools: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -e ".[test,lint]"
	touch $@ $(VENV)/has-app
