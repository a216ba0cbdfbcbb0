#include "xdm/serialize/escape.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

// U+FFFE and U+FFFF are EF BF BE and EF BF BF.
constexpr unsigned char noncharacter_lead = 0xEF;

// What stands for a character, or nothing if it stands for itself.
constexpr std::string_view reference_for(unsigned char byte, Escape escape) {
    if (escape == Escape::none)
        return {};
    const bool in_attribute = escape == Escape::attribute;
    switch (byte) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '\r':
        return "&#xD;";
    case '"':
        return in_attribute ? "&quot;" : "";
    case '\t':
        return in_attribute ? "&#x9;" : "";
    case '\n':
        return in_attribute ? "&#xA;" : "";
    default:
        return {};
    }
}

constexpr bool is_invalid_control(unsigned char byte) {
    return byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r';
}

// The bytes that may not be copied without a closer look.
template <Escape escape>
constexpr auto suspects = [] {
    std::array<bool, 256> table{};
    for (std::size_t value = 0; value < table.size(); ++value) {
        const auto byte = static_cast<unsigned char>(value);
        table[value] =
            is_invalid_control(byte) || byte == noncharacter_lead || !reference_for(byte, escape).empty();
    }
    return table;
}();

#ifdef __SSE2__
constexpr std::size_t block_size = sizeof(__m128i);

// A bit for each of 16 bytes. Any control counts as a suspect here, which saves three comparisons.
template <Escape escape>
[[gnu::always_inline]] inline unsigned suspects_in_block(const char* bytes) {
    const __m128i block = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes));
    const auto equals = [block](char byte) { return _mm_cmpeq_epi8(block, _mm_set1_epi8(byte)); };
    const __m128i controls = _mm_cmpeq_epi8(_mm_subs_epu8(block, _mm_set1_epi8(0x1F)), _mm_setzero_si128());
    __m128i found = _mm_or_si128(controls, equals(static_cast<char>(noncharacter_lead)));
    if constexpr (escape != Escape::none)
        found = _mm_or_si128(_mm_or_si128(found, equals('&')), _mm_or_si128(equals('<'), equals('>')));
    if constexpr (escape == Escape::attribute)
        found = _mm_or_si128(found, equals('"'));
    return static_cast<unsigned>(_mm_movemask_epi8(found));
}
#endif

// The position of the next suspect, or the text's size.
template <Escape escape>
[[gnu::always_inline]] inline std::size_t find_suspect(std::string_view text, std::size_t position) {
#ifdef __SSE2__
    if (text.size() >= block_size) {
        while (position < text.size()) {
            // The last block overlaps the one before, so as not to read past the end.
            const std::size_t start = std::min(position, text.size() - block_size);
            if (const unsigned found = suspects_in_block<escape>(text.data() + start) >> (position - start))
                return position + static_cast<std::size_t>(std::countr_zero(found));
            position = start + block_size;
        }
        return position;
    }
#endif
    while (position < text.size() && !suspects<escape>[static_cast<unsigned char>(text[position])])
        ++position;
    return position;
}

template <Escape escape>
void append_with(std::string& out, std::string_view text, CharacterPolicy& policy) {
    std::size_t copied = 0;
    std::size_t position = 0;
    const auto replace = [&](std::size_t length, std::string_view replacement) {
        out.append(text.data() + copied, position - copied).append(replacement);
        copied = position += length;
    };
    while ((position = find_suspect<escape>(text, position)) < text.size()) {
        check_interrupts();
        const auto byte = static_cast<unsigned char>(text[position]);
        if (const std::string_view reference = reference_for(byte, escape); !reference.empty())
            replace(1, reference);
        else if (is_invalid_control(byte))
            replace(1, policy.substitute(byte));
        else if (text.substr(position).starts_with("\xEF\xBF\xBE"))
            replace(3, policy.substitute(0xFFFE));
        else if (text.substr(position).starts_with("\xEF\xBF\xBF"))
            replace(3, policy.substitute(0xFFFF));
        else
            ++position;
    }
    out.append(text.data() + copied, text.size() - copied);
}

}  // namespace

std::string_view RefuseInvalidCharacters::substitute(char32_t character) {
    throw Error("SERE0006",
                fmt::format("character U+{:04X} is not allowed in XML", std::uint32_t{character}));
}

std::string_view ReplaceInvalidCharacters::substitute(char32_t /*character*/) {
    return "\xEF\xBF\xBD";
}

void append_escaped(std::string& out, std::string_view text, Escape escape, CharacterPolicy& policy) {
    switch (escape) {
    case Escape::none:
        return append_with<Escape::none>(out, text, policy);
    case Escape::text:
        return append_with<Escape::text>(out, text, policy);
    case Escape::attribute:
        return append_with<Escape::attribute>(out, text, policy);
    }
}

char* copy_escaped(std::string_view text, char* out) {
    for (std::size_t position = 0;; ++position) {
        const std::size_t suspect = find_suspect<Escape::attribute>(text, position);
        std::memcpy(out, text.data() + position, suspect - position);
        out += suspect - position;
        if (suspect == text.size())
            return out;
        position = suspect;
        const std::string_view reference =
            reference_for(static_cast<unsigned char>(text[position]), Escape::text);
        if (reference.empty())
            return nullptr;
        for (const char c : reference)
            *out++ = c;
    }
}

std::string percent_encode(std::string_view text, std::string_view also_escaped) {
    constexpr std::string_view hex_digits = "0123456789ABCDEF";
    std::string result;
    for (const char c : text) {
        check_interrupts();
        const auto byte = static_cast<unsigned char>(c);
        if (byte >= ' ' && byte <= '~' && also_escaped.find(c) == std::string_view::npos)
            result += c;
        else
            result.append({'%', hex_digits[byte >> 4], hex_digits[byte & 0xF]});
    }
    return result;
}

}  // namespace xq
