# Each target sets up .venv as it needs. PYTHON is any Python from 3.11 on.
PYTHON ?= python3
BIN := .venv/bin
# Where the newest numba has no wheel, as on an Intel Mac, take an older one rather than compile it.
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --prefer-binary
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4

.PHONY: demo test test-slow test-lowest lint messages clean

demo: .venv/run.stamp
	$(BIN)/planner demo $(ARGS)

test: .venv/test.stamp
	$(PYTEST) $(ARGS)

test-slow: .venv/test.stamp
	$(PYTEST) -m slow $(ARGS)

# In an environment of its own, with the lowest version of each dependency that pyproject.toml allows.
test-lowest: $(BIN)/pip
	$(PYTHON) -m venv --clear .venv-lowest
	$(BIN)/python tests/lowest_versions.py > .venv-lowest/constraints.txt
	$(subst .venv,.venv-lowest,$(INSTALL)) --constraint .venv-lowest/constraints.txt --editable ".[test]"
	$(subst .venv,.venv-lowest,$(PYTEST)) $(ARGS)

lint: .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

messages: .venv/run.stamp
	$(BIN)/python -m planner.wording.extraction $(ARGS)

clean:
	rm -rf .venv .venv-lowest

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv; the first time takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/%.stamp: .venv/run.stamp
	$(INSTALL) --editable ".[$*]"
	@touch $@
