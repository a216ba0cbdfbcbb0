// Runs a query that reads no documents, for tables of cases.
#pragma once

#include "eval/binder.h"
#include "eval/evaluator.h"
#include "syntax/parser.h"
#include "unit/syntax/outline.h"

namespace xq {

// The items' string values with "|" between them, or the error's code.
inline std::string answer(const std::string& query) {
    struct : Documents {
        Node document(std::string_view /*name*/) override {
            throw Error("FODC0002", "there are no documents");
        }
        bool is_available(std::string_view /*name*/) override { return false; }
    } documents;
    try {
        const auto module = parse_module(query);
        xq::bind(*module, {});
        DynamicContext context(*module, documents);
        std::string text;
        for (const Item& item : evaluate_main(context))
            text += "|" + string_value(item);
        return text.empty() ? "()" : text.substr(1);
    } catch (const Error& error) {
        return std::string(error.code.local());
    }
}

}  // namespace xq
