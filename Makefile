# Every target first sets up .venv, if need be.

PYTHON ?= python3
BASE ?= main
BIN := .venv/bin
INSTALLED := .venv/.installed
# One BLAS thread a test process, since there is already one process a core.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n logical --maxprocesses 4

.PHONY: prove all-theorems verify confirm check gallery gallery-page tails lint test slow published survey two-routes bench mutants mutate setup

prove: $(INSTALLED)
	$(BIN)/capssim prove configs/heat_d2_p3.yaml

all-theorems: $(INSTALLED)
	$(BIN)/capssim prove configs/*.yaml

verify: $(INSTALLED)
	$(BIN)/capssim verify proofs_out/*.json

# The dipoles have many harmonics, which shooting does not reach.
confirm: $(INSTALLED)
	$(BIN)/capssim confirm $(filter-out %_dipole.json,$(wildcard proofs_out/*.json))

check: $(INSTALLED)
	$(BIN)/python checker/check.py proofs_out/*.json

gallery: $(INSTALLED)
	$(BIN)/capssim prove configs/gallery/*.yaml --out build/gallery

SHOWN := heat_d2_p3 schrodinger_dipole gallery/burgers_mass branches/keller_segel_fold gallery/optical_lattice \
	gallery/two_components gallery/two_vortices shooting/sextic_trap tails/townes tails/ginzburg_landau_vortex \
	tails/harmonic_shrinker tails/nls_3d

gallery-page: $(INSTALLED)
	$(BIN)/capssim prove $(SHOWN:%=configs/%.yaml) --out build/gallery-page
	$(BIN)/python docs/make_gallery.py build/gallery-page $(SHOWN:%=configs/%.yaml)

tails: $(INSTALLED)
	$(BIN)/capssim prove configs/tails/*.yaml --out build/tails

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m pytest -q tests/test_layout.py

test: $(INSTALLED)
	$(PYTEST) -m "not published and not slow"

slow: $(INSTALLED)
	$(PYTEST) -m slow

published: $(INSTALLED)
	$(BIN)/python -m pytest -m published

survey: $(INSTALLED)
	$(BIN)/python benchmarks/survey.py

two-routes: $(INSTALLED)
	$(BIN)/python benchmarks/second_route.py

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py $(PARTS)

mutants: $(INSTALLED)
	$(BIN)/python tests/mutation/run_named.py

# The MODULES named, or else those of the kernel that changed since BASE.
mutate: $(INSTALLED)
	$(BIN)/python tests/mutation/run.py --base $(BASE) $(MODULES)

setup: $(INSTALLED)

$(INSTALLED): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "capssim needs Python 3.11 or later: run make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
