# The targets that set up everything themselves. Building is left to a second make, which finds PGXS installed.

# Debian's own, since another python3 on the path would lack Debian's modules.
PYTHON ?= /usr/bin/python3
SUITES ?= unit regress integration operations workbench differential fuzz valgrind cases conformance packages
CASES ?= tables views documents collections mediator costs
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

workbench:
	@scripts/install-packages workbench
	@$(MAKE) library xquery-workbench
	@scripts/with-cluster demo/workbench

check:
	@scripts/install-packages test $(if $(filter workbench,$(SUITES)),workbench browser)
	@$(MAKE) library
	+@scripts/check

soak:
	@scripts/install-packages test
	@$(MAKE) library
	@scripts/with-cluster $(PYTHON) -m pytest test/operations --long --capture=no -k 'pgbench or calls'

fuzz:
	@scripts/install-packages fuzz
	@$(MAKE) --keep-going fuzzers

bench:
	@scripts/install-packages test bench
	@$(MAKE) library
	@VERIFY_PLANS=off scripts/with-cluster $(PYTHON) -m test.bench $(SHARED) --scale $(SCALE) --chart $(BUILD)/speed.svg \
		$(if $(PARTS),--parts $(PARTS))

valgrind:
	@scripts/install-packages valgrind
	@$(MAKE) library
	@scripts/with-cluster scripts/with-valgrind $(MAKE) installcheck

differential:
	@scripts/install-packages test
	@$(MAKE) library
	@scripts/with-cluster scripts/long-differential $(PYTHON)

# Both packages are made from the last commit. dpkg-buildpackage writes beside its source, hence the clone.
deb:
	@scripts/install-packages deb workbench
	rm -rf $(BUILD)/deb
	git clone --quiet . $(BUILD)/deb/source
	cd $(BUILD)/deb/source && BUILD=build MAKEFLAGS= dpkg-buildpackage --build=binary --no-sign

dist: RELEASE = xquery_wrapper-$(shell sed -n 's/^    "version": "\(.*\)",/\1/p' META.json)
dist:
	@mkdir -p $(BUILD)
	git archive --prefix=$(RELEASE)/ --output=$(BUILD)/$(RELEASE).zip HEAD

$(OTHER_GOALS):
	@$(MAKE) $@
