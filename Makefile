# Each target sets up what it needs in .venv. Only Python 3.11 or later and make are required.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: app demo test lint bench

demo: $(VENV)/has-surehaul
	test -d build/demo/hubs || $(BIN)/surehaul example build/demo/hubs --hubs
	$(BIN)/surehaul frontier build/demo/hubs --out build/demo/report.html

# Pass an input or options in ARGS.
app: $(VENV)/has-surehaul
	@$(BIN)/surehaul app $(ARGS)

# Pass pytest's options in ARGS.
test: $(VENV)/has-test
	$(BIN)/python -m pytest $(ARGS)

# mypy reads the types of the optional libraries, which come with the tests.
lint: $(VENV)/has-lint $(VENV)/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

$(VENV)/has-pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Surehaul needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/has-surehaul: pyproject.toml $(VENV)/has-pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/has-test $(VENV)/has-lint $(VENV)/has-bench: $(VENV)/has-%: pyproject.toml $(VENV)/has-pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@

# Two installs at once would spoil the environment.
.NOTPARALLEL:
