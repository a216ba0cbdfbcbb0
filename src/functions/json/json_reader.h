// Reads JSON text as a series of events.
#pragma once

#include <cstdint>
#include <string_view>

namespace xq {

enum class JsonKind : std::uint8_t { map, array, string, number, boolean, null };

// By JsonKind: the elements of the XML representation.
inline constexpr std::string_view json_kind_names[] = {"map", "array", "string", "number", "boolean", "null"};

// Text comes as it was written, with the escapes of strings and keys still in it.
class JsonHandler {
public:
    virtual ~JsonHandler() = default;
    virtual void start(JsonKind container) = 0;
    virtual void end() = 0;
    virtual void key(std::string_view text) = 0;
    virtual void scalar(JsonKind kind, std::string_view text) = 0;
};

// Raises FOJS0001, but leaves the escapes for the handler to check.
void read_json(std::string_view text, JsonHandler& handler);

// Reads one character of a string, escaped or not, and moves past it. A surrogate without its partner
// stands for itself. Raises the given error for an invalid escape.
char32_t read_json_character(std::string_view text, std::size_t& position, std::string_view error_code);

}  // namespace xq
