PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench pin

demo: $(VENV)/.runs
	$(BIN)/pilebook demo

test: $(VENV)/.develops
	$(BIN)/python -m compileall -q bilingual forms inspect_api migrations sync tests/support  # or each process may compile it again
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/.develops .js/node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/djlint --check --lint inspect_api/*/templates
	.js/node_modules/.bin/tsc --project .js
	.js/node_modules/.bin/biome check --error-on-warnings --config-path .js inspect_api tests

# Needs Node.js, PostgreSQL's programs and Chromium. Choose some with BENCH="sync scale".
BENCH ?= sync scale crowd commands office records tablet tables ledger limits
bench: $(VENV)/.develops .peers/.installed
	for name in $(BENCH); do $(BIN)/python -m tests.bench.$$name || exit; done

.peers/.installed:
	npm install --prefix .peers --ignore-scripts --no-audit --no-fund pouchdb-server@4.2.0
	$(PYTHON) -m venv .peers/kinto
	.peers/kinto/bin/pip install --quiet 'kinto[postgresql]==26.5.0'
	touch $@

# Needs uv. Its lock file would name download hosts; this output does not.
PIN := uv pip compile --quiet --universal --no-header --python-version 3.11 pyproject.toml
pin:
	$(PIN) --output-file requirements.txt
	$(PIN) --all-extras --constraint requirements.txt --output-file requirements-dev.txt

$(VENV)/.runs: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Pilebook needs Python 3.11 or later. Name it with PYTHON=.")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

$(VENV)/.develops: $(VENV)/.runs requirements-dev.txt
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	touch $@

# Only the lint needs Node.js.
.js/node_modules: .js/package-lock.json
	cd .js && npm ci --ignore-scripts --no-audit --no-fund
	touch $@
