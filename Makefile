PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
BIN := .venv/bin

.PHONY: setup demo test check

setup: .venv/installed
	scripts/system-packages pdf

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: setup
	$(BIN)/pedrisco setup
	$(BIN)/pedrisco demo
	$(BIN)/pedrisco serve --port $(PORT)

test: setup
	scripts/system-packages browser
	$(BIN)/pytest --numprocesses 2 --dist worksteal $(ARGS)

check: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pedrisco makemigrations --check --dry-run
