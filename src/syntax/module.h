// A parsed query: its prolog, its body, and the storage for their expressions.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "syntax/ast.h"

namespace xq {

// An expression that runs in a frame of its own.
struct Body {
    Expr* expr = nullptr;  // null for an external function, or an external variable without a default
    std::uint32_t frame_size = 0;
};

struct FunctionDeclaration {
    QName name;  // none for an inline function
    Location location;
    std::vector<Variable*> parameters;
    std::vector<Variable*> captures;  // filled from the inline function's operands
    std::optional<SequenceType> result_type;
    Body body;
};

struct VariableDeclaration {
    Variable* variable = nullptr;
    bool is_external = false;
    Body value;
};

struct ContextItemDeclaration {
    SequenceType type;  // item() when none is declared
    Location location;
    bool is_external = false;
    Body value;
};

struct OptionDeclaration {
    QName name;
    std::string value;
    Location location;
};

struct DecimalFormat {
    QName name;  // none for the default format
    char32_t decimal_separator = '.';
    char32_t grouping_separator = ',';
    char32_t exponent_separator = 'e';
    char32_t minus_sign = '-';
    char32_t percent = '%';
    char32_t per_mille = U'\u2030';
    char32_t zero_digit = '0';
    char32_t digit = '#';
    char32_t pattern_separator = ';';
    std::string infinity = "Infinity";
    std::string nan = "NaN";
};

struct Prolog {
    std::string default_collation;  // empty for code points
    std::string base_uri;
    bool strip_types = false;  // declare construction strip
    bool preserve_namespaces = true;
    bool inherit_namespaces = true;
    std::shared_ptr<const NamespaceBindings> namespaces;  // predeclared and declared
    std::vector<OptionDeclaration> options;
    std::vector<DecimalFormat> decimal_formats;
};

class Module {
public:
    Expr* add_expr(Expr expr) { return &exprs_.emplace_back(std::move(expr)); }
    Variable* add_variable(Variable variable) { return &variables_.emplace_back(std::move(variable)); }
    FunctionDeclaration* add_function() { return &functions_.emplace_back(); }

    std::string text;  // what every Location points into
    Prolog prolog;
    std::vector<VariableDeclaration> globals;     // indexed by Variable::slot
    std::vector<FunctionDeclaration*> functions;  // those of the prolog
    std::optional<ContextItemDeclaration> context_item;
    Body main;

private:
    std::deque<Expr> exprs_;
    std::deque<Variable> variables_;
    std::deque<FunctionDeclaration> functions_;
};

}  // namespace xq
