PYTHON ?= $(shell command -v python3.11 || command -v python3)
PORT ?= 8000
PARCELS ?= 100000
BIN := .venv/bin
# The tests start hundreds of processes, and each would compile the whole project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: messages check-messages setup demo test check bench

setup: .venv/installed
	scripts/system-packages pdf
	$(BIN)/python -m scripts.messages compile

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
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

check: check-messages
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pedrisco makemigrations --check --dry-run

bench: setup
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks --parcels $(PARCELS) $(PARTS)

messages: .venv/installed
	scripts/system-packages gettext
	$(BIN)/python -m scripts.messages update
	$(BIN)/python -m scripts.messages compile

check-messages: .venv/installed
	scripts/system-packages gettext
	$(BIN)/python -m scripts.messages check
