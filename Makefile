PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
SITE := _build/.built
SOURCES := $(wildcard _*.yml book/*.* book/_ext/*.py book/_static/* leo/*.*)

# The matrices are small, and the tests already use every core.
export OPENBLAS_NUM_THREADS := 1

.PHONY: book test lint pdf lab bench clean

book: $(READY)
	rm -rf $(SITE) _build/html _build/.doctrees _build/jupyter_execute book/downloads
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	touch $(SITE)

# The tests of the site need one, so this builds the book if it is out of date.
test: $(SITE)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

lint: $(READY)
	rm -rf _build/lint && mkdir -p _build/lint
	for page in $$(grep -l '^kernelspec' book/*.md); do \
	  $(BIN)/jupytext --quiet --output _build/lint/$$(basename $$page .md).ipynb $$page || exit 1; \
	done
	$(BIN)/ruff check . _build/lint/*.ipynb
	$(BIN)/ruff format --check . _build/lint/*.ipynb
	$(BIN)/mypy

pdf: $(SITE)
	$(BIN)/python book/_ext/make_pdf.py _build/book.pdf

lab: $(READY)
	mkdir -p .venv/lab && cp -R book/_lab/. .venv/lab
	JUPYTER_CONFIG_DIR=$(CURDIR)/.venv/lab $(BIN)/jupyter-lab --custom-css \
	  book/introduction.md $(LAB_OPTIONS)

bench: $(READY)
	LEO_PROGRESS=0 $(BIN)/python -m benchmarks.run $(FLEET)

clean:
	rm -rf _build book/downloads

$(SITE): $(READY) $(SOURCES)
	$(MAKE) book

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
