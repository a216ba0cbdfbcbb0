// Writes text as XML character data, or as part of a URI.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace xq {

enum class Escape : std::uint8_t {
    none,       // comments and processing instructions
    text,       // & < > and carriage return
    attribute,  // also the double quote, tab and line feed
};

// Decides about each character that XML 1.0 lacks: most controls, U+FFFE and U+FFFF.
class CharacterPolicy {
public:
    virtual ~CharacterPolicy() = default;
    // What to write in its place, as it stands. May throw instead.
    virtual std::string_view substitute(char32_t character) = 0;
};

// Raises SERE0006.
class RefuseInvalidCharacters final : public CharacterPolicy {
public:
    std::string_view substitute(char32_t character) override;
};

// Writes U+FFFD.
class ReplaceInvalidCharacters final : public CharacterPolicy {
public:
    std::string_view substitute(char32_t character) override;
};

void append_escaped(std::string& out, std::string_view text, Escape escape, CharacterPolicy& policy);

// For short text, and right for any place. Gives the end, or null if a character needs a closer look.
char* copy_escaped(std::string_view text, char* out);
inline constexpr std::size_t longest_reference = 5;  // that it writes for one byte

// For URIs: writes %XX for each byte outside printable ASCII, and for the characters given.
std::string percent_encode(std::string_view text, std::string_view also_escaped = {});

}  // namespace xq
