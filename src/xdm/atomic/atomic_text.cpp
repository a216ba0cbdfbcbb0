#include "xdm/atomic/atomic_text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>

#include "xdm/ascii.h"
#include "xdm/characters.h"

namespace xq {
namespace {

constexpr std::string_view hex_digits = "0123456789ABCDEF";
constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// Of an unsigned number that is out of range: whether it is too large rather than too small.
bool is_overflow(std::string_view text) {
    const std::string_view mantissa = text.substr(0, text.find_first_of("eE"));
    std::int64_t exponent = 0;
    for (const char c : text.substr(mantissa.size())) {
        if (is_ascii_digit(c))
            exponent = std::min(exponent * 10 + (c - '0'), std::int64_t{1} << 48);
    }
    if (text.find('-') != std::string_view::npos)
        exponent = -exponent;
    const auto point = static_cast<std::int64_t>(std::min(mantissa.find('.'), mantissa.size()));
    return point - static_cast<std::int64_t>(mantissa.find_first_of("123456789")) + exponent > 0;
}

template <class Float>
std::optional<Float> parse_floating(std::string_view text) {
    constexpr Float infinity = std::numeric_limits<Float>::infinity();
    if (text == "NaN")
        return std::numeric_limits<Float>::quiet_NaN();
    const Float sign = text.starts_with('-') ? -1 : 1;
    if (sign < 0 || text.starts_with('+'))
        text.remove_prefix(1);
    if (text == "INF")
        return sign * infinity;
    // from_chars would also take "inf", "nan" and a second sign.
    if (text.empty() || !(text[0] == '.' || is_ascii_digit(text[0])))
        return std::nullopt;

    Float value = 0;
    const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (end != text.data() + text.size())
        return std::nullopt;
    if (status == std::errc::result_out_of_range)
        value = is_overflow(text) ? infinity : 0;
    return sign * value;
}

template <class Float>
void append_floating(std::string& out, Float value) {
    if (!std::isfinite(value)) {
        out += std::isnan(value) ? "NaN" : value < 0 ? "-INF" : "INF";
        return;
    }
    const bool plain =
        value == 0 || (std::abs(value) >= static_cast<Float>(1e-6) && std::abs(value) < 1'000'000);
    std::array<char, 32> buffer{};
    const auto format = plain ? std::chars_format::fixed : std::chars_format::scientific;
    const std::string_view text(buffer.data(),
                                std::to_chars(buffer.begin(), buffer.end(), value, format).ptr);
    if (plain) {
        out += text;
        return;
    }
    // "1e+07" becomes "1.0E7".
    const std::size_t e = text.find('e');
    out += text.substr(0, e);
    out += text.find('.') == std::string_view::npos ? ".0E" : "E";
    if (text[e + 1] == '-')
        out += '-';
    out += text.substr(text.find_first_not_of('0', e + 2));
}

}  // namespace

std::optional<double> parse_double(std::string_view text) {
    return parse_floating<double>(text);
}

std::optional<float> parse_float(std::string_view text) {
    return parse_floating<float>(text);
}

void append_double(std::string& out, double value) {
    append_floating(out, value);
}

void append_float(std::string& out, float value) {
    append_floating(out, value);
}

std::optional<std::string> parse_hex(std::string_view text) {
    if (text.size() % 2 != 0)
        return std::nullopt;
    std::string octets;
    for (std::size_t i = 0; i < text.size(); i += 2) {
        const char* pair = text.data() + i;
        unsigned char octet = 0;
        if (std::from_chars(pair, pair + 2, octet, 16).ptr != pair + 2)
            return std::nullopt;
        octets += static_cast<char>(octet);
    }
    return octets;
}

void append_hex(std::string& out, std::string_view octets) {
    for (const unsigned char octet : octets) {
        out += hex_digits[octet >> 4];
        out += hex_digits[octet & 0xF];
    }
}

std::optional<std::string> parse_base64(std::string_view text) {
    std::string octets;
    unsigned pending = 0;  // bits that do not yet fill an octet
    std::size_t pending_count = 0;
    std::size_t padding = 0;
    for (const char c : text) {
        if (is_xml_space(static_cast<unsigned char>(c)))
            continue;
        if (c == '=') {
            ++padding;
            continue;
        }
        const std::size_t digit = base64_digits.find(c);
        if (digit == std::string_view::npos || padding > 0)
            return std::nullopt;
        pending = pending << 6 | static_cast<unsigned>(digit);
        pending_count += 6;
        if (pending_count >= 8) {
            pending_count -= 8;
            octets += static_cast<char>(pending >> pending_count);
            pending &= (1U << pending_count) - 1;
        }
    }
    // Each "=" stands for two spare bits, which must be zero.
    if (pending != 0 || padding > 2 || pending_count != 2 * padding)
        return std::nullopt;
    return octets;
}

void append_base64(std::string& out, std::string_view octets) {
    for (std::size_t start = 0; start < octets.size(); start += 3) {
        const std::string_view group = octets.substr(start, 3);
        unsigned bits = 0;
        for (std::size_t i = 0; i < 3; ++i)
            bits = bits << 8 | (i < group.size() ? static_cast<unsigned char>(group[i]) : 0U);
        for (std::size_t i = 0; i < 4; ++i)
            out += i <= group.size() ? base64_digits[bits >> (18 - 6 * i) & 0x3F] : '=';
    }
}

}  // namespace xq
