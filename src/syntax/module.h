// A parsed query with the library modules and other queries that it uses, and the storage for their
// expressions.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/ast.h"

namespace xq {

// An expression that runs in a frame of its own.
struct Body {
    Expr* expr = nullptr;  // null for a function or variable declared external, unless it has a default
    std::uint32_t frame_size = 0;
};

struct FunctionDeclaration {
    QName name;  // none for an inline function
    Location location;
    std::vector<Variable*> parameters;
    std::vector<Variable*> captures;  // filled from the inline function's operands
    std::optional<SequenceType> result_type;
    Body body;
    bool is_private = false;
    bool is_updating = false;
};

struct VariableDeclaration {
    Variable* variable = nullptr;
    bool is_external = false;  // takes the caller's value, which only the query's own variables do
    Body value;
    bool is_private = false;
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

// A direct constructor that declares namespaces, and all that are known inside it.
struct NamespaceScope {
    Location range;
    std::shared_ptr<const NamespaceBindings> namespaces;
};

struct Prolog {
    const NamespaceBindings& namespaces_at(Location place) const;

    std::string default_collation;  // empty for code points
    std::string base_uri;
    bool strip_types = false;  // declare construction strip
    bool preserve_namespaces = true;
    bool inherit_namespaces = true;
    std::shared_ptr<const NamespaceBindings> namespaces;  // predeclared and declared
    std::vector<NamespaceScope> constructor_scopes;       // inner ones first
    std::vector<OptionDeclaration> options;
    std::vector<DecimalFormat> decimal_formats;
};

struct Import {
    std::string uri;
    std::vector<std::string> locations;  // after "at"
    Location location;
};

// One of a Module's texts: the query, a linked query or a library module.
struct Unit {
    std::string name;  // empty for the query; otherwise a description, such as: XML view "catalog"
    Location range;
    std::size_t index = 0;  // in Module::units
    std::size_t owner = 0;  // its own index; for a library module, that of the query that it was loaded for
    std::string target_namespace;  // of a library module
    bool is_papers_dialect = false;
    Prolog prolog;
    std::optional<ContextItemDeclaration> context_item;
    std::vector<Import> imports;
    std::vector<const Unit*> imported;
    // What it declares itself.
    std::vector<Variable*> variables;
    std::vector<FunctionDeclaration*> functions;

    std::vector<FunctionDeclaration*> visible_functions() const;  // the public imported ones, then its own
};

class Module {
public:
    explicit Module(std::string query);  // not yet parsed
    Module(const Module&) = delete;
    Module& operator=(const Module&) = delete;

    Expr* add_expr(Expr expr) { return &exprs_.emplace_back(std::move(expr)); }
    Variable* add_variable(Variable variable) { return &variables_.emplace_back(std::move(variable)); }
    FunctionDeclaration* add_function() { return &functions_.emplace_back(); }
    void add_global(const VariableDeclaration& declaration);  // gives the variable its slot
    // Views into `text` do not survive this.
    Unit& add_unit(std::string name, std::string_view unit_text);

    std::string_view text_of(const Unit& unit) const;
    const Unit& unit_at(Location place) const;
    // The static context goes with the location, so an expression means the same wherever it is moved.
    const Prolog& prolog_at(Location place) const {
        return place.offset <= query_length_ ? prolog : unit_at(place).prolog;
    }
    const Prolog& prolog_of(const Expr& expr) const { return prolog_at(expr.location); }

    std::string text;        // all the units, one after another; every Location points into it
    std::deque<Unit> units;  // the query comes first
    // The query's own.
    Prolog& prolog;
    std::optional<ContextItemDeclaration>& context_item;
    Body main;
    // Those of all units.
    std::deque<VariableDeclaration> globals;  // indexed by Variable::slot
    std::vector<FunctionDeclaration*> functions;

private:
    std::uint32_t query_length_;
    std::deque<Expr> exprs_;
    std::deque<Variable> variables_;
    std::deque<FunctionDeclaration> functions_;
};

}  // namespace xq
