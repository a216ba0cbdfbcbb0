# The targets that set up everything themselves. Building is left to a second make, which finds PGXS installed.

# Debian's own, since another python3 on the path would lack Debian's modules.
PYTHON ?= /usr/bin/python3
SUITES ?= unit regress integration differential cases conformance
CASES ?= tables views documents collections mediator
SCALE ?= 1000000

export BUILD CASES MAKE PG_CONFIG PYTHON SHARED SUITES
MAKEFLAGS += --no-print-directory

OTHER_GOALS = $(filter-out $(WORKFLOWS),$(MAKECMDGOALS))

.NOTPARALLEL:
.PHONY: $(WORKFLOWS) $(OTHER_GOALS)

demo:
	@scripts/install-packages
	@$(MAKE) library
	@scripts/with-cluster demo/run

check:
	@scripts/install-packages test
	@$(MAKE) library
	+@scripts/check

bench:
	@scripts/install-packages test bench
	@$(MAKE) library
	@scripts/with-cluster $(PYTHON) -m test.bench $(SHARED) --scale $(SCALE) $(if $(PARTS),--parts $(PARTS))

$(OTHER_GOALS):
	@$(MAKE) $@
