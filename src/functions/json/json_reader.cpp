#include "functions/json/json_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <nlohmann/json.hpp>

#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

// With long double, since the library refuses a number that overflows, where XQuery wants INF.
using Json =
    nlohmann::basic_json<std::map, std::vector, std::string, bool, std::int64_t, std::uint64_t, long double>;

// The library decodes strings and refuses lone surrogates, while XQuery's options want each escape as it was
// written. So the escapes are escaped once more, and decoding gives them back.
std::string protect_escapes(std::string_view text) {
    std::string result;
    result.reserve(text.size());
    for (std::size_t at = 0; (at = text.find('\\')) != std::string_view::npos;) {
        check_interrupts();
        const std::string_view next = text.substr(at + 1, 1);
        result.append(text.substr(0, at))
            .append(next == "\\" || next == "\"" ? R"(\\\)" : R"(\\)")
            .append(next);
        text.remove_prefix(at + 1 + next.size());
    }
    return result.append(text);
}

// The library reads a whole string, number or run of spaces without an event.
struct InterruptibleInput {
    using iterator_category = std::input_iterator_tag;
    using value_type = char;
    using difference_type = std::ptrdiff_t;
    using pointer = const char*;
    using reference = char;

    char operator*() const { return *place; }
    InterruptibleInput& operator++() {
        check_interrupts();
        ++place;
        return *this;
    }
    bool operator==(const InterruptibleInput&) const = default;

    const char* place;
};

class Events {
public:
    Events(std::string_view text, JsonHandler& handler) : text_(text), handler_(handler) {}

    bool null() { return scalar(JsonKind::null, ""); }
    bool boolean(bool value) { return scalar(JsonKind::boolean, value ? "true" : "false"); }
    // Only a number with a minus sign comes as a signed one.
    bool number_integer(std::int64_t value) {
        return scalar(JsonKind::number, value == 0 ? "-0" : std::to_string(value));
    }
    bool number_unsigned(std::uint64_t value) { return scalar(JsonKind::number, std::to_string(value)); }
    bool number_float(long double, const std::string& text) { return scalar(JsonKind::number, text); }
    bool string(const std::string& text) { return scalar(JsonKind::string, text); }
    bool binary(const Json::binary_t&) { return false; }  // JSON text has none
    bool start_object(std::size_t) { return start(JsonKind::map); }
    bool start_array(std::size_t) { return start(JsonKind::array); }
    bool end_object() { return end_array(); }
    bool end_array() {
        handler_.end();
        return true;
    }
    bool key(const std::string& text) {
        handler_.key(text);
        return true;
    }

    bool parse_error(std::size_t position, const std::string& token, const std::exception&) {
        const std::string_view read = text_.substr(0, position);
        const auto line = std::count(read.begin(), read.end(), '\n') + 1;
        if (position > text_.size())
            throw Error("FOJS0001", "JSON text ends unexpectedly");
        // The token may stop inside a character.
        std::string shown;
        for (std::size_t at = 0; at < token.size();) {
            check_interrupts();
            append_utf8(shown, decode_utf8(token, at));
        }
        throw Error("FOJS0001", fmt::format("invalid JSON in line {}, at {}", line, quote_value(shown)));
    }

private:
    bool scalar(JsonKind kind, std::string_view text) {
        handler_.scalar(kind, text);
        return true;
    }
    bool start(JsonKind container) {
        handler_.start(container);
        return true;
    }

    std::string_view text_;
    JsonHandler& handler_;
};

// Of \uXXXX at the start of the text.
std::optional<char32_t> code_unit(std::string_view text) {
    std::uint32_t unit = 0;
    if (text.size() < 6 || !text.starts_with("\\u") ||
        std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr != text.data() + 6)
        return std::nullopt;
    return unit;
}

}  // namespace

void read_json(std::string_view text, JsonHandler& handler) {
    const std::string input = protect_escapes(text);
    Events events(input, handler);
    Json::sax_parse(InterruptibleInput{input.data()}, InterruptibleInput{input.data() + input.size()},
                    &events);
}

char32_t read_json_character(std::string_view text, std::size_t& position, std::string_view error_code) {
    check_interrupts();
    if (text[position] != '\\')
        return decode_utf8(text, position);
    const std::string_view escape = text.substr(position);
    if (const std::optional<char32_t> unit = code_unit(escape)) {
        const char32_t next = code_unit(escape.substr(6)).value_or(0);
        const bool is_pair = (*unit & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00;
        position += is_pair ? 12 : 6;
        return is_pair ? 0x10000 + ((*unit & 0x3FF) << 10) + (next & 0x3FF) : *unit;
    }
    constexpr std::string_view letters = R"("\/bfnrt)";
    const std::size_t found = escape.size() > 1 ? letters.find(escape[1]) : std::string_view::npos;
    if (found == std::string_view::npos)
        throw Error(error_code, fmt::format("invalid JSON escape at {}", quote_value(escape)));
    position += 2;
    return U"\"\\/\b\f\n\r\t"[found];
}

}  // namespace xq
