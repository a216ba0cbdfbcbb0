// What every user of libxml2 needs, without libxml2's headers.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq::libxml {

// XML_PARSE_HUGE admits long text and deep nesting, but turns off libxml2's guard against entity bombs. So
// entities and default attributes draw on a budget of ours, each use costing its length and a fee.
inline constexpr std::size_t base_budget = 16 << 20;
inline constexpr std::size_t budget_per_byte = 20;
inline constexpr std::size_t expansion_fee = 32;

// libxml2 compares the attributes of a start tag in pairs, with no callback that could notice a cancel.
inline constexpr int max_attributes = 20'000;
inline constexpr int attribute_fields = 5;  // local name, prefix, URI, start and end of the value

inline std::string_view view(const char* text) {
    return text ? text : "";
}

inline std::string_view view(const unsigned char* text) {
    return view(reinterpret_cast<const char*>(text));
}

inline std::string_view view(const unsigned char* text, std::ptrdiff_t length) {
    return {reinterpret_cast<const char*>(text), static_cast<std::size_t>(length)};
}

inline const unsigned char* characters(const char* text) {
    return reinterpret_cast<const unsigned char*>(text);
}

// Messages quote the input, and may cut it inside a character.
inline std::string valid_utf8(std::string_view message) {
    std::string valid;
    for (std::size_t position = 0; position < message.size();)
        append_utf8(valid, decode_utf8(message, position));
    return valid;
}

inline std::string first_line(std::string_view message) {
    return valid_utf8(trim_space(message.substr(0, message.find('\n'))));
}

class Bracket {
public:
    Bracket() : token_(host.enter_libxml()) {}
    Bracket(const Bracket&) = delete;
    Bracket& operator=(const Bracket&) = delete;
    ~Bracket() { host.leave_libxml(token_); }

private:
    void* token_;
};

}  // namespace xq::libxml
