# The program xquery-workbench, with its page and CodeMirror embedded. It shares no code with the extension.

WORKBENCH = $(BUILD)/xquery-workbench
WORKBENCH_SOURCES := $(sort $(wildcard src/workbench/*.cpp))
WORKBENCH_PACKAGES = libpq cpp-httplib
WORKBENCH_INCLUDES = -Isrc $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(WORKBENCH_PACKAGES)))

PAGE_FILES := $(sort $(wildcard src/workbench/page/*.* src/workbench/page/*/*.*))
CODEMIRROR ?= /usr/share/javascript/codemirror
CODEMIRROR_FILES := $(shell sed -n 's|.*="codemirror/\([^"]*\)".*|\1|p' src/workbench/page/index.html)

$(BUILD)/src/workbench/%.o: private INCLUDES = $(WORKBENCH_INCLUDES)
tidy/src/workbench/%: private INCLUDES = $(WORKBENCH_INCLUDES)

$(BUILD)/src/workbench/assets.cpp: src/workbench/embed $(PAGE_FILES) $(CODEMIRROR_FILES:%=$(CODEMIRROR)/%)
	@mkdir -p $(@D)
	$(call announce,EMBED src/workbench/page)$< >$@.new \
		$(foreach file,$(PAGE_FILES),$(file:src/workbench/page/%=%)=$(file)) \
		$(foreach file,$(CODEMIRROR_FILES),codemirror/$(file)=$(CODEMIRROR)/$(file))
	@mv $@.new $@

$(BUILD)/src/workbench/assets.o: $(BUILD)/src/workbench/assets.cpp $(BUILD)/flags
	$(call announce,CXX $<)$(CXX) $(COMPILE_FLAGS) -c $< -o $@

$(WORKBENCH): private ENGINE_LIBS = $(shell pkg-config --libs $(WORKBENCH_PACKAGES)) -pthread
$(WORKBENCH): $(WORKBENCH_SOURCES:%.cpp=$(BUILD)/%.o) $(BUILD)/src/workbench/assets.o
	$(link_program)

# Apart from "all" and "install", so that the extension builds without the workbench's libraries.
.PHONY: xquery-workbench install-workbench
xquery-workbench: $(WORKBENCH)

WORKBENCH_BINDIR ?= /usr/local/bin
install-workbench: $(WORKBENCH)
	install -D -m 755 $< '$(DESTDIR)$(WORKBENCH_BINDIR)/xquery-workbench'
