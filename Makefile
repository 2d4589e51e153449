PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c constraints.txt

.PHONY: reports test lint lab pairs bench pins animation

# ONLY, PARAMS and OUT count only on make's command line: a stray variable in the shell must not.
given = $(if $(filter command line,$(origin $(1))),$($(1)))

reports: .venv/has-base
	@$(BIN)/fourbar reports $(call given,ONLY) \
		$(if $(call given,PARAMS),--params "$(PARAMS)") $(if $(call given,OUT),--out "$(OUT)")

test: .venv/has-test
	$(BIN)/pytest

lint: .venv/has-test
	$(BIN)/ruff check . .ci
	$(BIN)/ruff format --check fourbar notebooks tests docs/*.py .ci
	$(BIN)/mypy
	$(BIN)/python .ci/pairs.py

lab: .venv/has-base
	$(BIN)/jupyter-lab notebooks --LabApp.default_url=/lab/tree/kinematics.ipynb $(LAB_FLAGS)

pairs: .venv/has-base
	$(BIN)/python .ci/pairs.py --write

bench: .venv/has-bench
	$(BIN)/python tests/bench/run.py

animation: .venv/has-base
	$(BIN)/python docs/animation.py

pins: $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --no-header --no-annotate --all-extras \
		--python-version 3.11 pyproject.toml -o constraints.txt

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"fourbar needs Python 3.11 or newer: try make PYTHON=python3.11")'
	@echo "Setting up .venv"
	@$(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check uv==0.13.15

.venv/has-base: pyproject.toml constraints.txt | $(BIN)/uv
	@$(INSTALL) -e .
	@touch $@

.venv/has-%: .venv/has-base
	@$(INSTALL) -e ".[$*]"
	@touch $@
