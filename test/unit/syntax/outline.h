// Shows a syntax tree or a static error on one line, for tables of cases.
#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <string>
#include <utility>

#include "syntax/module.h"

namespace xq {

// (kind detail $bound... operands...). A bound variable shows its slot: $x:0, or $x:g0 for a global.
class Outline {
public:
    explicit Outline(bool shows_slots = false) : shows_slots_(shows_slots) {}

    std::string operator()(const Expr& expr) const {
        if (expr.kind == ExprKind::context_item)
            return ".";
        if (expr.kind == ExprKind::literal) {
            const auto& value = expr.as<Atomic>();
            return value.type() == AtomicType::string ? "'" + value.to_string() + "'" : value.to_string();
        }
        if (expr.kind == ExprKind::variable) {
            const auto& use = expr.as<VariableUse>();
            return use.variable ? show(*use.variable) : "$" + show(use.name);
        }
        std::string text = "(" + std::string(kinds[static_cast<int>(expr.kind)]);
        text += std::visit([this](const auto& detail) { return this->describe(detail); }, expr.detail);
        for (const Variable* variable : expr.variables)
            text += " " + show(*variable) + "=";
        for (const Expr* operand : expr.operands)
            text += " " + (*this)(*operand);
        return text + ")";
    }

private:
    static constexpr const char* kinds[] = {
        "literal",   "variable", ".",      "position", "last",  "seq",        "to",    "calc",
        "minus",     "plus",     "value",  "general",  "node",  "and",        "or",    "union",
        "intersect", "except",   "root",   "step",     "path",  "filter",     "!",     "flwor",
        "for",       "let",      "window", "where",    "group", "order",      "key",   "count",
        "some",      "every",    "if",     "switch",   "case",  "typeswitch", "case",  "try",
        "catch",     "instance", "treat",  "coerce",   "cast",  "castable",   "call",  "ref",
        "function",  "apply",    "?",      "lookup",   "map",   "square",     "curly", "element",
        "attribute", "document", "text",   "comment",  "pi",    "namespace",  "string"};

    static std::string show(const QName& name) {
        const bool is_test_namespace = !name.uri().empty() && name.uri().size() < 3;
        return is_test_namespace ? "{" + std::string(name.uri()) + "}" + std::string(name.local())
                                 : name.lexical();
    }
    std::string show(const Variable& variable) const {
        std::string text = "$" + show(variable.name);
        if (shows_slots_)
            text += (variable.is_global ? ":g" : ":") + std::to_string(variable.slot);
        return text;
    }

    static std::string describe(const auto& /*detail*/) { return ""; }
    static std::string describe(ArithmeticOp op) { return {' ', "+-*/\\%"[static_cast<int>(op)]}; }
    static std::string describe(Comparison op) {
        return " " + std::string("eqneltlegtge").substr(2 * static_cast<std::size_t>(op), 2);
    }
    static std::string describe(const Step& step) {
        SequenceType test;
        test.kind = ItemKind::node;
        test.occurrence = Occurrence::exactly_one;
        test.node = step.test;
        return " " + std::string(axis_name(step.axis)) + "::" + to_string(test);
    }
    static std::string describe(const OrderOptions& key) {
        return std::string(key.descending ? " down" : "") + (key.empty_greatest ? " greatest" : "");
    }
    static std::string describe(const SequenceType& type) { return " " + to_string(type); }
    static std::string describe(const CastTarget& type) {
        return " " + show(type.name) + (type.allows_empty ? "?" : "");
    }
    static std::string describe(const Callee& callee) {
        return " " + show(callee.name) + "#" + std::to_string(callee.arity);
    }
    static std::string describe(const Construction& node) { return node.name ? " " + show(node.name) : ""; }
    std::string describe(FunctionDeclaration* function) const {
        std::string text;
        for (const Variable* parameter : function->parameters)
            text += " " + show(*parameter) + "=";
        for (const Variable* capture : function->captures)
            text += " ^" + show(*capture);
        return text + " {" + (*this)(*function->body.expr) + "}";
    }

    bool shows_slots_;
};

using Cases = std::initializer_list<std::pair<std::string, std::string>>;

inline void expect_each(std::string (*observe)(const std::string&), Cases cases) {
    for (const auto& [query, expected] : cases)
        EXPECT_EQ(observe(query), expected) << query;
}

// "CODE [the text that it points at]", and if wanted ": message | hint".
template <auto compile, bool with_words = false>
std::string failure(const std::string& query) {
    try {
        compile(query);
    } catch (const Error& error) {
        std::string text(error.code.local());
        text += " [" + query.substr(error.location.value().offset, error.location.value().length) + "]";
        if (with_words)
            text += ": " + error.message + (error.hint.empty() ? "" : " | " + error.hint);
        return text;
    }
    return "no error";
}

inline std::string repeat(const std::string& text, std::size_t count) {
    std::string result;
    while (count-- > 0)
        result += text;
    return result;
}

}  // namespace xq
