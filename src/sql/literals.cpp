#include "sql/literals.h"

#include <fmt/core.h>

namespace xq {
namespace {

// Means the same whatever standard_conforming_strings says.
std::string quote_literal(std::string_view text) {
    std::string quoted = "'";
    bool has_escapes = false;
    for (const char c : text) {
        const bool is_control = static_cast<unsigned char>(c) < ' ';
        has_escapes |= is_control || c == '\\';
        if (is_control)
            quoted += fmt::format("\\x{:02X}", c);
        else
            quoted.append(c == '\'' || c == '\\' ? 2 : 1, c);
    }
    return (has_escapes ? "E" : "") + quoted + "'";
}

// Whatever its type claims, no other text goes into SQL without quotes.
bool is_bare_literal(std::string_view text, SqlKind kind) {
    if (kind == SqlKind::boolean)
        return text == "true" || text == "false";
    const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
    return (kind == SqlKind::integer || kind == SqlKind::decimal) && !digits.empty() &&
           digits.find_first_not_of("0123456789.") == std::string_view::npos;
}

std::string quote_array_element(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text)
        quoted.append(c == '"' || c == '\\' ? "\\" : "") += c;
    return quoted + '"';
}

}  // namespace

std::string print_literal(const scalar::Constant& constant, const SqlType& type) {
    if (!constant.text)
        return "NULL::" + type.sql_name;
    if (constant.takes_type_from_use || type.kind == SqlKind::text || type.kind == SqlKind::other)
        return quote_literal(*constant.text);
    return is_bare_literal(*constant.text, type.kind) ? *constant.text
                                                      : quote_literal(*constant.text) + "::" + type.sql_name;
}

std::string print_literal(const scalar::ConstantArray& array, const SqlType& member_type) {
    // Where the type has no name that the caller is sure to be allowed, SQL infers it for a bare string.
    const bool is_inferred = member_type.kind == SqlKind::other;
    std::string list;
    for (const std::string& text : array.texts) {
        list += list.empty() ? "" : ", ";
        list += is_inferred ? quote_array_element(text) : print_literal(scalar::Constant{text}, member_type);
    }
    return is_inferred ? quote_literal("{" + list + "}") : "ARRAY[" + list + "]";
}

bool is_signed_number(const scalar::Constant& constant, const SqlType& type) {
    return constant.text && constant.text->starts_with('-') && is_bare_literal(*constant.text, type.kind);
}

}  // namespace xq
