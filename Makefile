PYTHON ?= python3
BIN := .venv/bin
ARGS ?=

.PHONY: demo test lint bench benchss reproduce quality scale

demo: .venv/core
	$(BIN)/python examples/demo.py

test: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist loadfile -rs $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/bench
	$(BIN)/python benchmarks/speed.py $(ARGS)
	$(BIN)/python benchmarks/release.py $(ARGS)
	$(BIN)/python benchmarks/recording.py $(ARGS)
	$(BIN)/python benchmarks/startup.py $(ARGS)
	$(BIN)/python benchmarks/page.py $(ARGS)

scale: .venv/bench
	$(BIN)/python benchmarks/scale.py $(ARGS)
	$(BIN)/python benchmarks/cluster.py $(ARGS)

benchss reproduce quality: .venv/bench
	$(BIN)/python benchmarks/$@.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/dev .venv/bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[$(@F)]"
	touch $@
