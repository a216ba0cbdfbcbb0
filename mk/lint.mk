# clang-tidy, a target for each file: "tidy" checks them all, "tidy-FOLDER" a folder's sources and unit tests.

TIDY_SOURCES := $(SOURCES) $(UNIT_SOURCES) $(wildcard src/workbench/*.cpp test/conformance/*.cpp test/fuzz/*.cpp)
TIDY_TARGETS = $(addprefix tidy/,$(TIDY_SOURCES))

tidy/src/pg/%: private INCLUDES += $(SERVER_INCLUDES)
tidy/test/%: private INCLUDES += -Itest

.PHONY: tidy $(TIDY_TARGETS)
tidy: $(TIDY_TARGETS)

$(TIDY_TARGETS): tidy/%:
	$(call announce,TIDY $*)clang-tidy --quiet $* -- $(call clang_standard,$*) -fno-caret-diagnostics \
		$(WARNINGS) $(INCLUDES)

# Joined builds let a file lean on what its neighbours include. "alone" compiles each by itself, and likewise each
# header that has no source file of its own to do that.
LONE_HEADERS = $(filter-out %_list.h src/workbench/% $(SOURCES:.cpp=.h),$(wildcard src/*/*.h src/*/*/*.h))
ALONE_TARGETS = $(addprefix alone/,$(filter $(JOINED:%=src/%/%),$(SOURCES)) $(LONE_HEADERS))

alone/src/pg/%: private INCLUDES += $(SERVER_INCLUDES)

.PHONY: alone $(ALONE_TARGETS)
alone: $(ALONE_TARGETS)

$(ALONE_TARGETS): alone/%:
	$(call announce,ALONE $*)echo '#include "$(*:src/%=%)"' | \
		$(CXX) $(COMPILE_FLAGS) -Wno-subobject-linkage -fsyntax-only -x c++ -

define tidy_folder
.PHONY: tidy-$(1)
tidy-$(1): $(filter tidy/src/$(1)/% tidy/test/unit/$(1)/% tidy/test/$(1)/%,$(TIDY_TARGETS))
endef
$(foreach folder,$(subst +, ,$(LAYERS)) conformance,$(eval $(call tidy_folder,$(folder))))
