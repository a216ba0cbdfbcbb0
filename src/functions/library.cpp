// Finds rows in the families' tables, and parses their signatures.
#include "functions/library.h"

#include <algorithm>
#include <forward_list>

#include "syntax/parser.h"
#include "xdm/characters.h"

namespace xq {
namespace {

struct Vocabulary {
    std::string_view prefix;
    std::string_view uri;
};

constexpr Vocabulary vocabularies[] = {
    {"fn", fn_namespace},
    {"math", "http://www.w3.org/2005/xpath-functions/math"},
    {"map", "http://www.w3.org/2005/xpath-functions/map"},
    {"array", "http://www.w3.org/2005/xpath-functions/array"},
    {"sql", "urn:xquery_wrapper:sql"},
};

QName parse_name(std::string_view name) {
    const std::string_view prefix = name.substr(0, name.find(':'));
    const auto* vocabulary = std::find_if(std::begin(vocabularies), std::end(vocabularies),
                                          [&](const Vocabulary& known) { return known.prefix == prefix; });
    return {vocabulary->uri, prefix, name.substr(prefix.size() + 1)};
}

Signature parse_signature(const Builtin& builtin) {
    const std::string_view text = builtin.signature_text;
    Signature signature{parse_name(builtin.name)};
    bool is_optional = false;
    std::size_t start = 1;
    std::size_t end = start;
    for (int depth = 1; depth > 0; ++end) {
        const char c = text.at(end);
        depth += c == '(' ? 1 : c == ')' ? -1 : 0;
        if (depth > 1 || (depth == 1 && c != ',' && c != '[' && c != ']'))
            continue;
        if (const std::string_view type = trim_space(text.substr(start, end - start)); !type.empty()) {
            signature.parameters.push_back(parse_sequence_type(type));
            signature.required += is_optional ? 0 : 1;
        }
        is_optional = is_optional || c == '[';
        start = end + 1;
    }
    constexpr std::string_view before_result = " as ";
    signature.result = parse_sequence_type(text.substr(end + before_result.size()));
    return signature;
}

std::vector<const Builtin*> rows_by_name() {
    std::vector<const Builtin*> rows;
    for (const std::span<const Builtin> family :
         {aggregate_functions(), array_functions(), boolean_functions(), context_functions(),
          date_functions(), document_functions(), error_functions(), higher_order_functions(),
          json_functions(), map_functions(), node_functions(), numeric_functions(), qname_functions(),
          random_functions(), regex_functions(), sequence_functions(), string_functions()}) {
        for (const Builtin& row : family)
            rows.push_back(&row);
    }
    std::stable_sort(rows.begin(), rows.end(),
                     [](const Builtin* left, const Builtin* right) { return left->name < right->name; });
    return rows;
}

}  // namespace

const Signature& Builtin::signature() const {
    static std::forward_list<Signature> signatures;
    if (!parsed)
        parsed = &signatures.emplace_front(parse_signature(*this));
    return *parsed;
}

bool Builtin::accepts(std::size_t arity) const {
    if (arity < signature().required)
        return defaults_to_context(arity);
    return has(variadic) || arity <= signature().parameters.size();
}

bool Builtin::defaults_to_context(std::size_t arity) const {
    return (has(context_default) || has(context_string_default)) && arity + 1 == signature().required;
}

std::span<const Builtin* const> all_builtins() {
    static const std::vector<const Builtin*> rows = rows_by_name();
    return rows;
}

std::vector<const Builtin*> find_builtins(const QName& name) {
    std::string key;
    for (const auto& [prefix, uri] : vocabularies) {
        if (uri == name.uri())
            key.append(prefix).append(":").append(name.local());
    }
    const std::span<const Builtin* const> rows = all_builtins();
    const auto first =
        std::partition_point(rows.begin(), rows.end(), [&](const Builtin* row) { return row->name < key; });
    return {first, std::find_if(first, rows.end(), [&](const Builtin* row) { return row->name != key; })};
}

const Builtin* find_builtin(const QName& name, std::size_t arity) {
    for (const Builtin* row : find_builtins(name)) {
        if (row->accepts(arity))
            return row;
    }
    return nullptr;
}

}  // namespace xq
