# Compiles C++ into $(BUILD), and links the extension and the engine's archive.

OPTIMIZE ?= -O2 -g1
CCACHE ?= $(shell command -v ccache)

# PGXS puts the server's headers on every file's path; here only src/pg gets them.
INCLUDES := -Isrc $(filter -D%,$(CPPFLAGS)) $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(PACKAGES)))
SERVER_INCLUDES = -isystem $(includedir_server)
WARNINGS = -Wall -Wextra -Wno-missing-field-initializers $(if $(WERROR),-Werror)
VISIBILITY = -fvisibility=hidden
COMPILE_FLAGS = -std=c++20 $(CXXFLAGS) $(OPTIMIZE) $(WARNINGS) $(VISIBILITY) -fvisibility-inlines-hidden \
	-fno-semantic-interposition -ffunction-sections $(INCLUDES)

# PostgreSQL 15 does not mark its entry points for export, so in src/pg the version script does the hiding.
$(BUILD)/src/pg/%.o: private VISIBILITY =
$(BUILD)/src/pg/%.o: private INCLUDES += $(SERVER_INCLUDES)
$(BUILD)/test/%.o: private INCLUDES += -Itest

# For clang-tidy and the fuzzers. clang 14 cannot read Gemmi's headers as C++20, so their one user keeps to C++17.
clang_standard = $(if $(filter %/pdb_mmcif.cpp,$(1)),-std=c++17 -Wno-c++20-extensions,-std=c++20)

$(BUILD)/%.o: %.cpp $(BUILD)/flags
	@mkdir -p $(@D)
	$(call announce,CXX $<)$(CCACHE) $(CXX) $(COMPILE_FLAGS) -MMD -MP -c $< -o $@

# In so large a file, g++ 12 takes the unused members of a std::variant for uninitialized.
$(BUILD)/src/%/joined.o: private WARNINGS += -Wno-subobject-linkage -Wno-maybe-uninitialized
$(BUILD)/src/%/joined.o: $(BUILD)/src/%/joined.cpp $(BUILD)/flags
	$(call announce,CXX src/$*/)$(CCACHE) $(CXX) $(COMPILE_FLAGS) -MMD -MP -c $< -o $@

$(JOINED:%=$(BUILD)/src/%/joined.cpp): $(BUILD)/src/%/joined.cpp: always
	@mkdir -p $(@D); printf '#include "%s"\n' $(patsubst src/%,%,$(filter src/$*/%,$(SOURCES))) >$@.new
	@cmp -s $@.new $@ || cp $@.new $@

-include $(wildcard $(BUILD)/src/*/*.d $(BUILD)/src/*/*/*.d $(BUILD)/test/*/*.d $(BUILD)/test/*/*/*.d)

# Starts a recipe line: prints a few words in place of the command, unless V=1.
announce = $(if $(V),,@echo '  $(1)';)

# A recipe that keeps a text in its target, whose time then tells when the text last changed.
remember = @mkdir -p $(@D); echo '$(1)' | cmp -s - $@ || echo '$(1)' >$@

.PHONY: always
$(BUILD)/flags: always
	$(call remember,$(CXX) $(COMPILE_FLAGS) $(SERVER_INCLUDES))
$(BUILD)/sources: always
	$(call remember,$(SOURCES))

# The engine is everything that runs without a server. Test programs link it.
ENGINE_OBJS = $(filter-out $(BUILD)/src/pg/%,$(OBJS))
ENGINE = $(BUILD)/libengine.a

archive = $(call announce,AR  $@)rm -f $@ && $(AR) crsT $@ $(filter %.o,$^)
link_program = $(call announce,LD  $@)$(CXX) $(OPTIMIZE) $(LDFLAGS) -Wl,--gc-sections -o $@ \
	$(filter %.o,$^) $(filter %.a,$^) $(ENGINE_LIBS)

$(ENGINE): $(ENGINE_OBJS) $(BUILD)/sources
	$(archive)

# PGXS would link with the C compiler.
override COMPILER = $(CXX) $(OPTIMIZE)
$(shlib): mk/exports.map $(BUILD)/sources

# Throwaway clusters load this copy, so that builds with different flags do not overwrite each other.
$(BUILD)/$(shlib): $(OBJS) mk/exports.map $(BUILD)/sources
	$(call announce,LD  $@)$(LINK.shared) -o $@ $(OBJS) $(LDFLAGS) $(LDFLAGS_SL) $(SHLIB_LINK)

$(EXTENSION_SCRIPT): $(SCRIPT_PARTS)
	@mkdir -p $(@D); cat $^ >$@

.PHONY: engine library
engine: $(ENGINE)
library: $(BUILD)/$(shlib) $(EXTENSION_SCRIPT)
