#include "algebra/algebra.h"

#include <fmt/core.h>

#include <algorithm>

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

void add_sources(SourceSet& set, const SourceSet& sources) {
    for (const Source* source : sources) {
        if (std::find(set.begin(), set.end(), source) == set.end())
            set.push_back(source);
    }
}

bool is_truth(const Scalar* scalar, bool value) {
    return scalar->kind == Scalar::Kind::constant && scalar->text == (value ? "true" : "false");
}

std::size_t size_of(const Relation& rows) {
    std::size_t size = 1;
    for (const Source* source : rows.sources)
        size += size_of(source->input);
    for (const Scalar* condition : rows.conditions)
        size += condition->size;
    return size;
}

Scalar make_scalar(Scalar::Kind kind, const SqlType* type, Scalars arguments = {}) {
    Scalar scalar;
    scalar.kind = kind;
    scalar.type = type;
    for (const Scalar* argument : arguments) {
        add_sources(scalar.reads, argument->reads);
        scalar.size += argument->size;
        scalar.is_nullable |= argument->is_nullable;
    }
    scalar.arguments = std::move(arguments);
    return scalar;
}

Scalar make_constant(const SqlType* type, std::string sql) {
    Scalar scalar = make_scalar(Scalar::Kind::constant, type);
    scalar.text = std::move(sql);
    return scalar;
}

Scalar make_reference(Scalar::Kind kind, const SqlType* type, const Source& source, Scalars arguments = {}) {
    Scalar scalar = make_scalar(kind, type, std::move(arguments));
    scalar.source = &source;
    scalar.reads = {&source};
    return scalar;
}

Scalar make_operation(const SqlType* type, std::string pattern, Scalars arguments, Precedence precedence) {
    Scalar scalar = make_scalar(Scalar::Kind::operation, type, std::move(arguments));
    scalar.text = std::move(pattern);
    scalar.precedence = precedence;
    return scalar;
}

Scalar nullable(Scalar scalar, bool is_nullable) {
    scalar.is_nullable = is_nullable;
    return scalar;
}

}  // namespace

// Equal scalars are one object, so that a statement computes and selects each once.
const Scalar* Algebra::intern(Scalar scalar) {
    const Scalar*& known = interned_[{scalar.kind, scalar.type, scalar.is_nullable, scalar.text,
                                      scalar.arguments, scalar.source, scalar.column}];
    if (!known)
        known = &scalars_.emplace_back(std::move(scalar));
    return known;
}

Relation Algebra::scan(BaseView& view) {
    Source& table = sources_.emplace_back();
    table.view = &view;
    table.name = view.table.name.local();
    return {.sources = {&table}, .conditions = {}, .order = key_order(table), .identity = key(table)};
}

Source& Algebra::wrap(Source::Kind kind, Relation input, std::string name) {
    Source& source = sources_.emplace_back();
    source.kind = kind;
    source.input = std::move(input);
    source.name = std::move(name);
    return source;
}

Scalars Algebra::key(const Source& table) {
    Scalars parts;
    for (const Column* part : table.view->table.key)
        parts.push_back(column(table, *part));
    return parts;
}

std::vector<SortKey> Algebra::key_order(const Source& table) {
    std::vector<SortKey> order;
    for (const Scalar* part : key(table))
        order.push_back({.scalar = part});
    return order;
}

const Scalar* Algebra::column(const Source& table, const Column& column) {
    Scalar scalar = make_reference(Scalar::Kind::column, column.type, table);
    scalar.column = &column;
    return intern(nullable(std::move(scalar), column.is_nullable));
}

const Scalar* Algebra::output(Source& source, const Scalar* computed) {
    source.outputs.push_back(computed);
    return intern(make_reference(Scalar::Kind::output, computed->type, source, {computed}));
}

const Scalar* Algebra::union_output(const Source& source, Scalars branches) {
    const SqlType* type = branches[0]->type;
    Scalar scalar = make_reference(Scalar::Kind::output, type, source, std::move(branches));
    scalar.size = 1;  // its branches are printed once
    return intern(std::move(scalar));
}

const Scalar* Algebra::row_number(const Source& numbered) {
    return intern(make_reference(Scalar::Kind::row_number, type(SqlKind::integer), numbered));
}

const Scalar* Algebra::subquery(Scalar scalar, Relation rows) {
    rows.order.clear();
    scalar.rows = &relations_.emplace_back(std::move(rows));
    scalar.size += size_of(*scalar.rows);
    std::erase_if(scalar.reads, [&](const Source* source) { return scalar.rows->contains(source); });
    add_sources(scalar.reads, outer_sources(*scalar.rows));
    return &scalars_.emplace_back(std::move(scalar));
}

const Scalar* Algebra::exists(Relation rows) {
    if (rows.sources.empty())
        return all(rows.conditions);
    return subquery(make_scalar(Scalar::Kind::exists, type(SqlKind::boolean)), std::move(rows));
}

const Scalar* Algebra::aggregate(Relation rows, const Scalar* call, const Scalar* when_empty) {
    const Scalars arguments = when_empty ? Scalars{call, when_empty} : Scalars{call};
    return subquery(nullable(make_scalar(Scalar::Kind::aggregate, call->type, arguments), !when_empty),
                    std::move(rows));
}

const Scalar* Algebra::parameter(std::size_t index, const SqlType* type, bool is_array) {
    Scalar& scalar = scalars_.emplace_back(make_scalar(Scalar::Kind::parameter, type));
    scalar.parameter = index;
    scalar.is_array = is_array;
    return &scalar;
}

const Scalar* Algebra::literal(std::string_view text, const SqlType* type) {
    if (type->kind == SqlKind::text || type->kind == SqlKind::other)
        return intern(make_constant(type, quote_literal(text)));
    if (!is_bare_literal(text, type->kind))
        return intern(make_constant(type, quote_literal(text) + "::" + type->sql_name));
    Scalar bare = make_constant(type, std::string(text));
    bare.precedence = text.starts_with('-') ? Precedence::infix : Precedence::atom;
    return intern(std::move(bare));
}

const Scalar* Algebra::array_literal(const std::vector<std::string>& texts, const SqlType* type) {
    // Where the type has no name that the caller is sure to be allowed, SQL infers it for a bare string.
    const bool is_inferred = type->kind == SqlKind::other;
    std::string list;
    for (const std::string& text : texts) {
        list += list.empty() ? "" : ", ";
        list += is_inferred ? quote_array_element(text) : literal(text, type)->text;
    }
    return intern(make_constant(type, is_inferred ? quote_literal("{" + list + "}") : "ARRAY[" + list + "]"));
}

const Scalar* Algebra::truth(bool value) {
    return literal(value ? "true" : "false", type(SqlKind::boolean));
}

const Scalar* Algebra::name(std::string sql) {
    return intern(make_constant(nullptr, std::move(sql)));
}

const Scalar* Algebra::strict(const SqlType* type, std::string pattern, Scalars arguments,
                              Precedence precedence) {
    return intern(make_operation(type, std::move(pattern), std::move(arguments), precedence));
}

const Scalar* Algebra::total(const SqlType* type, std::string pattern, Scalars arguments,
                             Precedence precedence) {
    return intern(
        nullable(make_operation(type, std::move(pattern), std::move(arguments), precedence), false));
}

const Scalar* Algebra::partial(const SqlType* type, std::string pattern, Scalars arguments) {
    return intern(
        nullable(make_operation(type, std::move(pattern), std::move(arguments), Precedence::atom), true));
}

const Scalar* Algebra::infix(const SqlType* type, const Scalar* left, std::string_view op,
                             const Scalar* right) {
    return strict(type, fmt::format("{{0}} OPERATOR(pg_catalog.{}) {{1}}", op), {left, right},
                  Precedence::infix);
}

const Scalar* Algebra::compare(const Scalar* left, std::string_view op, const Scalar* right) {
    if (op == "=")
        return compare_with(left, "OPERATOR(pg_catalog.=)", right);
    return infix(type(SqlKind::boolean), left, op, right);
}

const Scalar* Algebra::compare_with(const Scalar* left, const std::string& qualified_equality,
                                    const Scalar* right) {
    Scalar scalar = make_operation(type(SqlKind::boolean), "{0} {2} {1}",
                                   {left, right, name(qualified_equality)}, Precedence::infix);
    scalar.is_equality = true;
    return intern(std::move(scalar));
}

// IS NOT DISTINCT FROM can be neither hashed nor qualified. Arrays take NULLs for equal, and can be both.
const Scalar* Algebra::same_or_both_null(const Scalar* left, const Scalar* right) {
    if (!left->is_nullable || !right->is_nullable)
        return compare(left, "=", right);
    const auto boxed = [&](const Scalar* value) {
        return total(nullptr, "ARRAY[{0}::{1}]", {value, name(value->type->sql_name)}, Precedence::cast);
    };
    return compare(boxed(left), "=", boxed(right));
}

const Scalar* Algebra::cast(const Scalar* value, const SqlType* type) {
    if (value->type == type && value->kind != Scalar::Kind::constant)
        return value;
    return strict(type, "{0}::{1}", {value, name(type->sql_name)}, Precedence::cast);
}

const Scalar* Algebra::by_code_point(const Scalar* text) {
    if (text->precedence == Precedence::collate)
        return text;
    return strict(text->type, "{0} COLLATE pg_catalog.\"C\"", {text}, Precedence::collate);
}

const Scalar* Algebra::coalesce(const Scalar* value, const Scalar* otherwise) {
    return value->is_nullable ? total(value->type, "COALESCE({0}, {1})", {value, otherwise}) : value;
}

const Scalar* Algebra::choose(const Scalar* condition, const Scalar* then, const Scalar* otherwise) {
    if (is_truth(condition, true))
        return then;
    if (!otherwise)
        return partial(then->type, "CASE WHEN {0} THEN {1} END", {condition, then});
    return intern(nullable(make_operation(then->type, "CASE WHEN {0} THEN {1} ELSE {2} END",
                                          {condition, then, otherwise}, Precedence::atom),
                           then->is_nullable || otherwise->is_nullable));
}

const Scalar* Algebra::connect(const Scalars& conditions, bool neutral) {
    const Precedence precedence = neutral ? Precedence::conjunction : Precedence::disjunction;
    Scalars parts;
    for (const Scalar* condition : conditions) {
        if (is_truth(condition, !neutral))
            return condition;
        for (const Scalar* part :
             condition->precedence == precedence ? condition->arguments : Scalars{condition}) {
            if (!is_truth(part, neutral) && std::find(parts.begin(), parts.end(), part) == parts.end())
                parts.push_back(part);
        }
    }
    if (parts.size() <= 1)
        return parts.empty() ? truth(neutral) : parts[0];
    std::string pattern = "{0}";
    for (std::size_t index = 1; index < parts.size(); ++index)
        pattern += fmt::format(" {} {{{}}}", neutral ? "AND" : "OR", index);
    return strict(type(SqlKind::boolean), std::move(pattern), std::move(parts), precedence);
}

const Scalar* Algebra::all(const Scalars& conditions) {
    return connect(conditions, true);
}

const Scalar* Algebra::any(const Scalars& conditions) {
    return connect(conditions, false);
}

const Scalar* Algebra::negate(const Scalar* condition) {
    if (condition->kind == Scalar::Kind::constant)
        return truth(is_truth(condition, false));
    if (condition->is_nullable)
        return total(condition->type, "({0}) IS NOT TRUE", {condition}, Precedence::is);
    if (condition->text == "{0} IS NOT NULL")
        return total(condition->type, "{0} IS NULL", condition->arguments, Precedence::is);
    return strict(condition->type, "NOT {0}", {condition}, Precedence::negation);
}

const Scalar* Algebra::is_true(const Scalar* condition) {
    if (!condition->is_nullable)
        return condition;
    return total(condition->type, "({0}) IS TRUE", {condition}, Precedence::is);
}

const Scalar* Algebra::is_present(const Scalar* value) {
    if (!value->is_nullable)
        return truth(true);
    // IS NOT NULL would look into the fields of a composite.
    if (value->type->kind == SqlKind::composite)
        return compare(total(type(SqlKind::integer), "pg_catalog.num_nulls({0})", {value}), "=", number(0));
    return total(type(SqlKind::boolean), "{0} IS NOT NULL", {value}, Precedence::is);
}

}  // namespace xq
