PYTHON ?= python3
BIN := .venv/bin
ARGS ?=

.PHONY: demo test coverage oldest docs refresh lint bench benchss comparing covering reproduce quality scale

demo: .venv/core
	$(BIN)/python examples/demo.py

test: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist loadfile -rs $(ARGS)

coverage: .venv/dev
	$(BIN)/python -m pytest -n 2 --dist loadfile --cov=pymoo_lazyss --cov-report=term-missing:skip-covered $(ARGS)

# The tests on the oldest release of each dependency that pyproject.toml allows.
oldest: .venv/oldest
	.venv-oldest/bin/python -m pytest -n 2 --dist loadfile -rs $(ARGS)

docs: .venv/docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs build/docs
	@echo "The manual is at build/docs/index.html"

# Makes the manual's pictures again, and the output that stands under its code.
refresh: .venv/dev
	for script in docs/figures/*.py; do MPLBACKEND=agg $(BIN)/python $$script || exit 1; done
	$(BIN)/python tests/manual.py

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/bench
	$(BIN)/python benchmarks/speed.py $(ARGS)
	$(BIN)/python benchmarks/release.py $(ARGS)
	$(BIN)/python benchmarks/races.py $(ARGS)
	$(BIN)/python benchmarks/races_igd.py $(ARGS)
	$(BIN)/python benchmarks/recording.py $(ARGS)
	$(BIN)/python benchmarks/startup.py $(ARGS)
	$(BIN)/python benchmarks/page.py $(ARGS)

scale: .venv/bench
	$(BIN)/python benchmarks/scale.py $(ARGS)
	$(BIN)/python benchmarks/cluster.py $(ARGS)

benchss comparing covering reproduce quality: .venv/bench
	$(BIN)/python benchmarks/$@.py $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/core: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/oldest: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) .venv-oldest
	$(BIN)/uv pip install --quiet --python .venv-oldest --resolution lowest-direct -e ".[test]"
	touch $@

.venv/dev .venv/bench .venv/docs: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[$(@F)]"
	touch $@
