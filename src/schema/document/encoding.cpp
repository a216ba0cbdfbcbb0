#include "schema/document/encoding.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>

#include "schema/document/fault.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"

namespace xq {
namespace {

using namespace std::string_view_literals;

struct EncodingSignature {
    std::string_view bytes;
    const char* encoding;
};

// The first that fits is taken.
constexpr auto encoding_signatures = std::to_array<EncodingSignature>({
    {"\xEF\xBB\xBF", ""},
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},
    {"<\0\0\0"sv, "UTF-32LE"},
    {"\0\0\0<"sv, "UTF-32BE"},
    {"<\0"sv, "UTF-16LE"},
    {"\0<"sv, "UTF-16BE"},
});

// A declaration that could be read byte by byte is not in these, whatever it says.
constexpr auto unicode_encodings = std::to_array<std::string_view>(
    {"UTF-8", "UTF8", "UTF-16", "UTF16", "UTF-16LE", "UTF-16BE", "UTF-32", "UCS-2", "UCS-4", "Unicode"});

struct EncodingLabel {
    std::string_view label;
    const char* standard;
    const char* extended;
};

constexpr auto encoding_labels = std::to_array<EncodingLabel>({
    {"Shift_JIS", "SJIS", "CP932"},
    {"Shift-JIS", "SJIS", "CP932"},
    {"SJIS", "SJIS", "CP932"},
    {"x-sjis", "SJIS", "CP932"},
    {"EUC-JP", "EUC-JP", "EUC-JP-MS"},
    {"EUC-KR", "CP949", nullptr},
    {"ks_c_5601-1987", "CP949", nullptr},
    {"windows-949", "CP949", nullptr},
    {"GB2312", "GB2312", "GB18030"},
    {"Latin-1", "ISO-8859-1", nullptr},
});

constexpr std::size_t max_character_bytes = 4;

std::string_view declared_encoding(std::string_view text) {
    if (!text.starts_with("<?xml") || text.size() < 6 || !is_xml_space(static_cast<unsigned char>(text[5])))
        return {};
    text = text.substr(0, text.find("?>"));
    const std::size_t quote = text.find_first_of("\"'", text.find("encoding"));
    if (quote == std::string_view::npos)
        return {};
    return text.substr(quote + 1, text.find(text[quote], quote + 1) - quote - 1);
}

// Returns the error number, or zero.
int run_iconv(void* descriptor, std::string_view& bytes, std::string& out) {
    for (;;) {
        const std::size_t start = out.size();
        out.resize(start + bytes.size() * 2 + 4 * max_character_bytes);
        char* from = const_cast<char*>(bytes.data());
        std::size_t from_left = bytes.size();
        char* to = out.data() + start;
        std::size_t to_left = out.size() - start;
        const int error = iconv(descriptor, &from, &from_left, &to, &to_left) == SIZE_MAX ? errno : 0;
        bytes.remove_prefix(bytes.size() - from_left);
        out.resize(out.size() - to_left);
        if (error != E2BIG)
            return error;
    }
}

bool convert_one_character(void* descriptor, std::string_view& bytes, std::string& out, bool& is_cut_off) {
    for (std::size_t size = 1; size <= std::min(max_character_bytes, bytes.size()); ++size) {
        std::string_view character = bytes.substr(0, size);
        const int error = run_iconv(descriptor, character, out);
        is_cut_off = error == EINVAL;
        if (error == 0)
            bytes.remove_prefix(size);
        if (!is_cut_off)
            return error == 0;
    }
    return false;
}

// iconv reads two bytes of Shift_JIS as a yen sign and an overline, which every other reader takes for ASCII.
void restore_ascii(std::string& text, std::size_t start) {
    std::size_t kept = start;
    for (std::string_view rest = std::string_view(text).substr(start); !rest.empty();) {
        const bool is_yen = rest.starts_with("\u00A5");
        const bool is_overline = rest.starts_with("\u203E");
        text[kept++] = is_yen ? '\\' : is_overline ? '~' : rest.front();
        rest.remove_prefix(is_yen ? 2 : is_overline ? 3 : 1);
    }
    text.resize(kept);
}

}  // namespace

std::string detect_encoding(std::string_view start_of_file) {
    for (const auto& [bytes, encoding] : encoding_signatures) {
        if (start_of_file.starts_with(bytes))
            return encoding;
    }
    const std::string_view declared = declared_encoding(start_of_file);
    for (const std::string_view name : unicode_encodings) {
        if (equal_ignoring_case(declared, name))
            return {};
    }
    return std::string(declared);
}

void Utf8Converter::Close::operator()(void* descriptor) const {
    iconv_close(descriptor);
}

Utf8Converter::Descriptor Utf8Converter::open(const char* encoding) {
    iconv_t descriptor = iconv_open("UTF-8", encoding);
    return Descriptor(reinterpret_cast<std::intptr_t>(descriptor) == -1 ? nullptr : descriptor);
}

Utf8Converter::Utf8Converter(std::string encoding) : encoding_(std::move(encoding)) {
    for (const auto& [label, standard, extended] : encoding_labels) {
        if (equal_ignoring_case(encoding_, label)) {
            standard_ = open(standard);
            extended_ = extended ? open(extended) : nullptr;
            is_shift_jis_ = standard == "SJIS"sv;
        }
    }
    if (!standard_ && is_ncname(encoding_))  // iconv takes options after a slash
        standard_ = open(encoding_.c_str());
    if (!standard_)
        throw InputFault(fmt::format(R"(encoding "{}" is not known)", excerpt_of(encoding_)));
}

bool Utf8Converter::convert(std::string_view& bytes, std::string& out) {
    const std::size_t start = out.size();
    bool is_valid = true;
    while (run_iconv(standard_.get(), bytes, out) == EILSEQ) {
        bool is_cut_off = false;
        if (!extended_ || !convert_one_character(extended_.get(), bytes, out, is_cut_off)) {
            is_valid = is_cut_off;
            break;
        }
    }
    if (is_shift_jis_)
        restore_ascii(out, start);
    return is_valid;
}

}  // namespace xq
