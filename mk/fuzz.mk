# The libFuzzer programs: "fuzzers" runs each for FUZZ_SECONDS, "fuzz-NAME" one of them.

FUZZ_CXX ?= clang++
FUZZ_SECONDS ?= 300
# The quick run in "make check" sets 0, since optimizing would take longer than it runs.
FUZZ_LEVEL ?= 1
FUZZ = $(BUILD)/fuzz-O$(FUZZ_LEVEL)
FUZZERS := $(patsubst test/fuzz/%_fuzzer.cpp,%,$(wildcard test/fuzz/*_fuzzer.cpp))

# Only the parsers are compiled again under the sanitizers. What they call comes from the ordinary archive.
FUZZED = $(filter $(addprefix $(BUILD)/src/,syntax/% mediator/% functions/regex/regex_%),$(OBJS)) \
	$(patsubst %,$(BUILD)/src/source/%.o,kinds/pdb_entry kinds/pdb_flat kinds/pdb_mmcif reply text)
SANITIZERS = -fsanitize=address,undefined -fno-sanitize=vptr,function -fno-sanitize-recover=all
fuzz_compile = @mkdir -p $(@D); echo '  CXX $< (sanitized)'; $(CCACHE) $(FUZZ_CXX) $(call clang_standard,$<) \
	-O$(FUZZ_LEVEL) -gline-tables-only $(SANITIZERS) -fsanitize=fuzzer-no-link -D_GLIBCXX_ASSERTIONS $(INCLUDES) -Itest -MMD -MP -c $< -o $@

$(FUZZ)/src/%/joined.o: $(BUILD)/src/%/joined.cpp
	$(fuzz_compile)
$(FUZZ)/%.o: %.cpp
	$(fuzz_compile)

-include $(wildcard $(FUZZ)/*/*/*.d $(FUZZ)/*/*/*/*.d)

$(FUZZ)/parsers.a: $(FUZZED:$(BUILD)/%=$(FUZZ)/%)
	$(archive)

$(FUZZERS:%=$(FUZZ)/%): $(FUZZ)/%: $(FUZZ)/test/fuzz/%_fuzzer.o $(FUZZ)/parsers.a $(ENGINE)
	$(call announce,LD  $@)$(FUZZ_CXX) $(SANITIZERS) -fsanitize=fuzzer -o $@ $< \
		-Wl,--whole-archive $(FUZZ)/parsers.a -Wl,--no-whole-archive $(ENGINE) $(ENGINE_LIBS)

.PHONY: fuzzers $(FUZZERS:%=fuzz-%)
fuzzers: $(FUZZERS:%=fuzz-%)

$(FUZZERS:%=fuzz-%): fuzz-%: $(FUZZ)/%
	@scripts/fuzz $< $(FUZZ_SECONDS)
