PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
PINS := .venv/pins.txt
FLOORS := .venv/floors
ESLINT := .venv/node_modules/.bin/eslint
SITE := _build/.built
SOURCES := $(wildcard _*.yml book/*.* book/problems/* book/_ext/*.* book/_static/*) \
  $(wildcard book/_licences/* LICENSE*) CITATION.cff book/_tools/kernel_startup.py \
  $(shell find leo -name __pycache__ -prune -o -type f -print)
INSTALL := -m pip install --quiet --no-build-isolation
PARALLEL := --numprocesses auto --maxprocesses 4 --dist loadgroup
OF_THE_MODULE := -m "not slow" --ignore tests/site --ignore tests/notebooks \
  --ignore tests/test_verify.py

# The matrices are small, and the tests already use every core.
export OPENBLAS_NUM_THREADS := 1
# On Linux, reuse freed memory for NumPy's many large temporaries.
book quick solutions test test-module test-slow: export GLIBC_TUNABLES := glibc.malloc.mmap_max=0:glibc.malloc.top_pad=268435456

.PHONY: book verify compare record quick solutions test test-module test-slow test-floors lint pdf lab bench bench-live pins clean
# The targets share one environment, and two pips must not write to it at once.
.NOTPARALLEL:

book: $(READY)-book
	rm -rf $(SITE) _build/html _build/.doctrees _build/jupyter_execute _build/numbers
	rm -rf book/downloads
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	touch $(SITE)

# Reruns the book, and compares the numbers that it shows with the published ones.
verify: book compare

compare: $(SITE)
	$(BIN)/python book/_tools/verify.py book/_numbers _build/numbers

# For authors: makes this build's numbers the published ones.
record: $(SITE)
	rm -rf book/_numbers && cp -R _build/numbers book/_numbers

# For authors: reruns only the pages that changed, or all of them if `leo` did.
quick: $(READY)-book
	rm -f $(SITE)
	$(BIN)/jupyter-book build . --warningiserror --keep-going

# The problem sets with their solutions, in a folder that is not published.
solutions: $(READY)-book
	rm -rf _build/solutions
	LEO_SOLUTIONS=1 $(BIN)/jupyter-book build . --toc book/problems/_toc.yml \
	  --path-output _build/solutions --warningiserror --keep-going

# The tests of the site need one, so this builds the book if it is out of date.
test: $(READY)-test $(SITE)
	$(BIN)/pytest $(PARALLEL) -m "not slow"

# Only those that need no built book.
test-module: $(READY)-test
	$(BIN)/pytest $(PARALLEL) $(OF_THE_MODULE)

# The few tests that reinstall, rebuild or rerun everything.
test-slow: $(READY)-test $(READY)-lab $(READY)-rain $(SITE)
	$(BIN)/pytest $(PARALLEL) -m slow

# The module's tests, on the oldest dependencies that pyproject.toml allows.
test-floors: $(FLOORS)/.ready
	$(FLOORS)/bin/pytest $(PARALLEL) $(OF_THE_MODULE)

lint: $(READY)-lint $(ESLINT)
	rm -rf _build/lint && mkdir -p _build/lint
	for page in $$(grep -l '^kernelspec' book/*.md book/problems/*.md); do \
	  $(BIN)/jupytext --quiet --output _build/lint/$$(basename $$page .md).ipynb $$page || exit 1; \
	done
	$(BIN)/ruff check . _build/lint/*.ipynb
	$(BIN)/ruff format --check . _build/lint/*.ipynb
	$(BIN)/mypy
	NODE_PATH=.venv/node_modules $(ESLINT) book/_static

pdf: $(READY)-pdf $(SITE)
	$(BIN)/python book/_tools/make_pdf.py _build/book.pdf

lab: $(READY)-lab
	mkdir -p .venv/lab && cp -R book/_lab/. .venv/lab
	JUPYTER_CONFIG_DIR=$(CURDIR)/.venv/lab $(BIN)/jupyter-lab --custom-css \
	  book/introduction.md $(LAB_OPTIONS)

bench: $(READY)-bench
	LEO_PROGRESS=0 $(BIN)/python -m benchmarks.run $(FLEET)

bench-live: $(READY)-pdf $(SITE)
	$(BIN)/python -m benchmarks.live

# Rewrites the pins, keeping those that still fit (UPGRADE=--upgrade takes the newest),
# then checks that each has a wheel for every supported Python and platform.
COMPILE := $(BIN)/uv pip compile --quiet --no-annotate --custom-compile-command "make pins"
PIN := $(COMPILE) pyproject.toml --universal --python-version 3.11 $(UPGRADE)
PLATFORMS := x86_64-manylinux_2_28 aarch64-manylinux_2_28 x86_64-apple-darwin \
  aarch64-apple-darwin x86_64-pc-windows-msvc

pins: $(READY)
	$(BIN)/python $(INSTALL) uv==0.13.15
	$(PIN) --all-extras --output-file requirements.txt
	grep '^dependencies' pyproject.toml | grep -o '[a-z0-9-]*>=[0-9.]*' | sed 's/>=/==/' | \
	  $(PIN) --extra test --constraints - --output-file requirements-floors.txt
	for python in 3.11.2 3.12 3.13 3.14 3.15; do for platform in $(PLATFORMS); do \
	  echo "Python $$python on $$platform"; \
	  $(COMPILE) requirements.txt --only-binary :all: --python-version $$python \
	    --python-platform $$platform > /dev/null || exit 1; \
	done; done

clean:
	rm -rf _build book/downloads

$(SITE): $(READY)-book $(SOURCES)
	$(MAKE) book

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "This Python is older than 3.11. Install a newer one and name it, as in: make book PYTHON=python3.15")'
	mkdir -p .venv && cp requirements.txt $(PINS)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info >= (3, 16))' || { : > $(PINS); \
	  echo "Warning: this Python is newer than the pins, so we try the latest packages. Some numbers may differ." >&2; }
	$(PYTHON) -m venv .venv
	$(BIN)/python $(INSTALL) --constraint $(PINS) setuptools
	touch $@

# Adds one extra of pyproject.toml to the environment.
$(READY)-%: $(READY)
	$(BIN)/python $(INSTALL) --constraint $(PINS) --editable ".[$*]"
	touch $@

$(ESLINT): | $(READY)
	npm install --prefix .venv --no-save --no-audit --no-fund --silent \
	  eslint@9.39.5 @eslint/js@9.39.5 globals@17.15.1

$(FLOORS)/.ready: requirements-floors.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 13) and "The floors have wheels for Python 3.11 and 3.12 only: make test-floors PYTHON=python3.11")'
	$(PYTHON) -m venv --clear $(FLOORS)
	$(FLOORS)/bin/python $(INSTALL) --requirement requirements-floors.txt
	$(FLOORS)/bin/python $(INSTALL) --no-deps --editable .
	touch $@
