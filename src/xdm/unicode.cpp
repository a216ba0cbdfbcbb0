#include "xdm/unicode.h"

#include <fmt/core.h>
#include <unicode/bytestream.h>
#include <unicode/casemap.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>

#include <algorithm>

#include "xdm/atomic/atomic.h"
#include "xdm/characters.h"
#include "xdm/error.h"
#include "xdm/host.h"

namespace xq {
namespace {

// ICU cannot be interrupted, so it gets long text in pieces of about this many bytes.
constexpr std::size_t piece_size = 16 << 10;

bool is_ascii(std::string_view text) {
    return std::all_of(text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

std::string shift_letters(std::string_view text, char from, char to) {
    std::string result(text);
    for (char& c : result) {
        if (c >= from && c < from + 26)
            c = static_cast<char>(c - from + to);
    }
    return result;
}

void require_success(UErrorCode status) {
    if (U_FAILURE(status))
        throw LimitExceeded(fmt::format("could not convert text: {}", u_errorName(status)));
}

template <class IsBoundary>
std::size_t piece_length(std::string_view text, IsBoundary is_boundary_before) {
    for (std::size_t end = piece_size; end < text.size(); ++end) {
        check_interrupts();
        std::size_t next = end;
        const bool is_inside_character = (text[end] & 0xC0) == 0x80;
        if (!is_inside_character && is_boundary_before(static_cast<UChar32>(decode_utf8(text, next))))
            return end;
    }
    return text.size();
}

// ICU writes into space that is already there, since no allocation may throw through it.
template <class IsBoundary, class Convert>
std::string convert_in_pieces(std::string_view text, IsBoundary is_boundary_before, Convert convert) {
    std::string result;
    while (!text.empty()) {
        check_interrupts();
        const std::string_view piece = text.substr(0, piece_length(text, is_boundary_before));
        text.remove_prefix(piece.size());
        const std::size_t start = result.size();
        result.resize(start + piece.size());
        for (bool fits = false; !fits;) {
            icu::CheckedArrayByteSink sink(&result[start], static_cast<int32_t>(result.size() - start));
            UErrorCode status = U_ZERO_ERROR;
            convert(icu::StringPiece(piece.data(), static_cast<int32_t>(piece.size())), sink, status);
            require_success(status);
            fits = !sink.Overflowed();
            result.resize(start + sink.NumberOfBytesAppended());
        }
    }
    return result;
}

const icu::Normalizer2& find_normalizer(std::string_view form) {
    constexpr std::pair<std::string_view, const icu::Normalizer2* (*)(UErrorCode&)> forms[] = {
        {"NFC", icu::Normalizer2::getNFCInstance},
        {"NFD", icu::Normalizer2::getNFDInstance},
        {"NFKC", icu::Normalizer2::getNFKCInstance},
        {"NFKD", icu::Normalizer2::getNFKDInstance},
    };
    for (const auto& [name, instance] : forms) {
        if (name == form) {
            UErrorCode status = U_ZERO_ERROR;
            const icu::Normalizer2* normalizer = instance(status);
            require_success(status);
            return *normalizer;
        }
    }
    throw Error("FOCH0003", fmt::format("normalization form {} is not supported", quote_value(form)))
        .with_hint("The supported forms are NFC, NFD, NFKC and NFKD.");
}

}  // namespace

std::string to_upper_case(std::string_view text) {
    if (is_ascii(text))
        return shift_letters(text, 'a', 'A');
    return convert_in_pieces(
        text, [](UChar32) { return true; },
        [](icu::StringPiece piece, icu::ByteSink& sink, UErrorCode& status) {
            icu::CaseMap::utf8ToUpper("", 0, piece, sink, nullptr, status);
        });
}

std::string to_lower_case(std::string_view text) {
    if (is_ascii(text))
        return shift_letters(text, 'A', 'a');
    // The lower case of a sigma depends on whether it ends a word.
    const auto is_between_words = [](UChar32 c) {
        return !u_hasBinaryProperty(c, UCHAR_CASED) && !u_hasBinaryProperty(c, UCHAR_CASE_IGNORABLE);
    };
    return convert_in_pieces(text, is_between_words,
                             [](icu::StringPiece piece, icu::ByteSink& sink, UErrorCode& status) {
                                 icu::CaseMap::utf8ToLower("", 0, piece, sink, nullptr, status);
                             });
}

void limit_combining_runs(std::string_view text) {
    constexpr std::size_t longest_usual_run = 30;  // as in Unicode's stream-safe format
    constexpr std::size_t longest_run = 2000;
    if (text.size() <= longest_run)
        return;
    const icu::Normalizer2& normalizer = find_normalizer("NFKD");
    std::size_t run = 0;
    std::size_t pairs = 0;
    for (std::size_t position = 0; position < text.size();) {
        check_interrupts();
        const auto c = static_cast<UChar32>(decode_utf8(text, position));
        run = c < 0x80 || normalizer.hasBoundaryBefore(c) ? 0 : run + 1;
        pairs += run > longest_usual_run ? run : 0;
        if (pairs > longest_run * (longest_run + 1) / 2)
            throw LimitExceeded("text has too many combining characters in a row");
    }
}

std::string to_normal_form(std::string_view text, std::string_view form) {
    const icu::Normalizer2& normalizer = find_normalizer(form);
    return convert_in_pieces(
        text, [&](UChar32 c) { return normalizer.hasBoundaryBefore(c) != 0; },
        [&](icu::StringPiece piece, icu::ByteSink& sink, UErrorCode& status) {
            limit_combining_runs({piece.data(), static_cast<std::size_t>(piece.size())});
            normalizer.normalizeUTF8(0, piece, sink, nullptr, status);
        });
}

}  // namespace xq
