# The libFuzzer programs: "fuzzers" runs each for FUZZ_SECONDS, "fuzz-NAME" one of them.

FUZZ_CXX ?= clang++
FUZZ_SECONDS ?= 300
FUZZERS := $(patsubst test/fuzz/%_fuzzer.cpp,%,$(wildcard test/fuzz/*_fuzzer.cpp))

# Only the parsers are compiled again under the sanitizers. What they call comes from the ordinary archive.
FUZZED = $(filter $(addprefix $(BUILD)/src/,syntax/% mediator/% functions/regex_%),$(OBJS)) \
	$(patsubst %,$(BUILD)/src/source/%.o,pdb_entry pdb_flat pdb_mmcif reply text)
SANITIZERS = -fsanitize=address,undefined -fno-sanitize=vptr,function -fno-sanitize-recover=all
fuzz_compile = @mkdir -p $(@D); echo '  CXX $< (sanitized)'; $(CCACHE) $(FUZZ_CXX) $(call clang_standard,$<) \
	-O0 -gline-tables-only $(SANITIZERS) -fsanitize=fuzzer-no-link -D_GLIBCXX_ASSERTIONS $(INCLUDES) -Itest -MMD -MP -c $< -o $@

$(BUILD)/fuzz/src/%/joined.o: $(BUILD)/src/%/joined.cpp
	$(fuzz_compile)
$(BUILD)/fuzz/%.o: %.cpp
	$(fuzz_compile)

-include $(wildcard $(BUILD)/fuzz/*/*/*.d)

$(BUILD)/fuzz/parsers.a: $(FUZZED:$(BUILD)/%=$(BUILD)/fuzz/%)
	$(archive)

$(FUZZERS:%=$(BUILD)/fuzz/%): $(BUILD)/fuzz/%: $(BUILD)/fuzz/test/fuzz/%_fuzzer.o $(BUILD)/fuzz/parsers.a $(ENGINE)
	$(call announce,LD  $@)$(FUZZ_CXX) $(SANITIZERS) -fsanitize=fuzzer -o $@ $< \
		-Wl,--whole-archive $(BUILD)/fuzz/parsers.a -Wl,--no-whole-archive $(ENGINE) $(ENGINE_LIBS)

.PHONY: fuzzers $(FUZZERS:%=fuzz-%)
fuzzers: $(FUZZERS:%=fuzz-%)

$(FUZZERS:%=fuzz-%): fuzz-%: $(BUILD)/fuzz/%
	@scripts/fuzz $< $(FUZZ_SECONDS)
