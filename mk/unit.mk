# The GoogleTest programs: "unit" runs all tests, "unit-FOLDER" those of one folder of test/unit.

UNIT_SOURCES := $(filter-out $(EXCLUDE),$(sort $(wildcard test/unit/*.cpp test/unit/*/*.cpp)))
UNIT_FOLDERS := $(patsubst test/unit/%/,%,$(wildcard test/unit/*/))
UNIT_LIBS = -lgmock -lgtest_main -lgtest -pthread
UNIT_OPTIONS = --gtest_brief=1 $(if $(FILTER),--gtest_filter='$(FILTER)')

# Optimizing GoogleTest's macros takes far longer than running them.
$(BUILD)/test/unit/%.o: private COMPILE_FLAGS += -O0

$(BUILD)/unit/all: $(UNIT_SOURCES:%.cpp=$(BUILD)/%.o) $(ENGINE)
	@mkdir -p $(@D)
	$(link_program) $(UNIT_LIBS)

.PHONY: unit
unit: $(BUILD)/unit/all
	$< $(UNIT_OPTIONS)

# One folder's tests need only the layers that it may include, so the others need not even compile.
LAYERS := $(shell sed '/^#/d; s/ /+/g' mk/layers)
layers_through = $(if $(2),$(subst +, ,$(firstword $(2))) $(if $(filter $(1),$(subst +, ,$(firstword $(2)))),,\
	$(call layers_through,$(1),$(wordlist 2,$(words $(2)),$(2)))))

define unit_folder
$(BUILD)/unit/$(1).a: $(filter $(foreach layer,$(call layers_through,$(1),$(LAYERS)),$(BUILD)/src/$(layer)/%),\
		$(ENGINE_OBJS)) $(BUILD)/sources
	@mkdir -p $$(@D)
	$$(archive)

$(BUILD)/unit/$(1): $(patsubst %.cpp,$(BUILD)/%.o,$(filter test/unit/$(1)/% $(wildcard test/unit/*.cpp),\
		$(UNIT_SOURCES))) $(BUILD)/unit/$(1).a
	$$(link_program) $(UNIT_LIBS)

.PHONY: unit-$(1)
unit-$(1): $(BUILD)/unit/$(1)
	$$< $$(UNIT_OPTIONS)
endef
$(foreach folder,$(UNIT_FOLDERS),$(eval $(call unit_folder,$(folder))))
