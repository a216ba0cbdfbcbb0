# Builds xquery_wrapper through PGXS. docs/development.md lists the targets and variables.

BUILD ?= build
PG_CONFIG ?= pg_config
JOBS ?= $(shell nproc)
SHARED ?= ../shared

# Use every core, unless an outer make decides that, or "clean" would race with the other goals.
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(JOBS)
endif

# These start by installing what is missing, so they cannot count on PGXS, whose own "check" only refuses.
WORKFLOWS = demo workbench check soak valgrind fuzz differential bench deb dist

ifneq ($(filter $(WORKFLOWS),$(MAKECMDGOALS)),)
include mk/workflows.mk
else

# The install script is put together from these files of sql/install, in this order.
SCRIPT_PARTS = $(wildcard $(patsubst %,sql/install/%.sql,queries twins collections sources mediator documents))
EXTENSION_VERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" xquery_wrapper.control)
EXTENSION_SCRIPT = $(BUILD)/xquery_wrapper--$(EXTENSION_VERSION).sql

EXTENSION = xquery_wrapper
MODULE_big = xquery_wrapper
DATA_built = $(EXTENSION_SCRIPT)
DATA = $(wildcard sql/upgrade/*.sql)

# EXCLUDE leaves out sources and tests by pattern, such as src/rewrite/%.
SOURCES := $(filter-out $(EXCLUDE) src/workbench/%,$(sort $(wildcard src/*/*.cpp src/*/*/*.cpp)))

# The small files of these folders are compiled as one, which saves most of their time: the same headers are
# not parsed again for each. Set it empty for quicker rebuilds of single files.
JOINED ?= $(foreach folder,syntax eval schema catalog analysis rewrite algebra translate sql exec engine \
	collection mediator source,\
	$(if $(filter src/$(folder)/%,$(SOURCES)),$(folder)))
OBJS = $(JOINED:%=$(BUILD)/src/%/joined.o) $(patsubst %.cpp,$(BUILD)/%.o,$(filter-out $(JOINED:%=src/%/%),$(SOURCES)))

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --encoding=UTF8 --no-locale --load-extension=$(EXTENSION)

PACKAGES = libxml-2.0 icu-uc icu-i18n libpcre2-8 pugixml fmt zlib libcurl
ENGINE_LIBS := $(shell pkg-config --libs $(PACKAGES))
SHLIB_LINK = -Wl,--version-script=mk/exports.map -Wl,--gc-sections $(ENGINE_LIBS)
EXTRA_CLEAN = $(BUILD)

PGXS := $(shell $(PG_CONFIG) --pgxs)
ifeq ($(wildcard $(PGXS)),)
$(error PostgreSQL's build files were not found; run scripts/install-packages, or set PG_CONFIG)
endif
override with_llvm = no
include $(PGXS)

include mk/compile.mk
include mk/unit.mk
include mk/lint.mk
include mk/conformance.mk
include mk/workbench.mk
include mk/fuzz.mk

endif
