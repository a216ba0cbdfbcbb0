# The QT3 runner: "conformance" prints a line for each test set, or for those of SETS; "conformance-check"
# fails on any case outside the list of known failures, which "conformance-record" writes anew.
# "conformance-sanitized" is that check under AddressSanitizer and UndefinedBehaviorSanitizer.

QT3 ?= $(SHARED)/qt3
KNOWN_FAILURES = test/conformance/known_failures.txt
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all

$(BUILD)/conformance: $(patsubst %.cpp,$(BUILD)/%.o,$(wildcard test/conformance/*.cpp)) $(ENGINE)
	$(link_program)

.PHONY: conformance conformance-check conformance-record conformance-sanitized
conformance: $(BUILD)/conformance
	$< -d $(QT3) $(if $(SETS),-v $(SETS:%='%'))

conformance-check: $(BUILD)/conformance
	$< -d $(QT3) -c $(KNOWN_FAILURES) $(SETS:%='%')

conformance-sanitized:
	$(MAKE) BUILD=$(BUILD)/sanitized OPTIMIZE='$(OPTIMIZE) $(SANITIZERS)' conformance-check

conformance-record: $(BUILD)/conformance
	$< -d $(QT3) -l >$(BUILD)/known_failures.txt
	cp $(BUILD)/known_failures.txt $(KNOWN_FAILURES)
