// Character expansion: character maps, Unicode normalization, and the escapes of each output method.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "xdm/serialize/escape.h"
#include "xdm/serialize/output_parameters.h"

namespace xq {

// Where text stands, which decides how it is escaped.
enum class TextPlace : std::uint8_t {
    content,
    attribute,
    html_attribute,  // keeps "<" and "&{"
    cdata,           // the writer opens and closes the sections
    markup,          // names, comments and processing instructions, which have no escapes
    script,          // nor have HTML's script and style
    plain,           // not XML at all
    json,
};

class CharacterWriter {
public:
    CharacterWriter(const OutputParameters& parameters, std::string& out, CharacterPolicy& policy)
        : parameters_(parameters), out_(out), policy_(policy) {}

    // Maps, normalizes and escapes.
    void write(std::string_view text, TextPlace place);
    // The same without the character map.
    void write_unmapped(std::string_view text, TextPlace place);
    // Only escapes. Raises SERE0008 for a character that the encoding lacks, where there are no escapes.
    void escape(std::string_view text, TextPlace place);

private:
    bool needs_reference(char32_t character, TextPlace place) const;
    void write_run(std::string_view text, TextPlace place);
    void write_reference(char32_t character, TextPlace place);

    const OutputParameters& parameters_;
    std::string& out_;
    CharacterPolicy& policy_;
};

}  // namespace xq
