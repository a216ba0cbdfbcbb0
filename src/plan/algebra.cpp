#include "plan/algebra.h"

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

}  // namespace

Scalar& Algebra::add(Scalar::Kind kind, const SqlType* type, Scalars arguments) {
    Scalar& scalar = scalars_.emplace_back();
    scalar.kind = kind;
    scalar.type = type;
    for (const Scalar* argument : arguments) {
        add_sources(scalar.reads, argument->reads);
        scalar.size += argument->size;
    }
    scalar.arguments = std::move(arguments);
    return scalar;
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
    const Scalar*& known = columns_[{&table, &column}];
    if (!known) {
        Scalar& scalar = add(Scalar::Kind::column, column.type);
        scalar.is_nullable = column.is_nullable;
        scalar.source = &table;
        scalar.column = &column;
        scalar.reads = {&table};
        known = &scalar;
    }
    return known;
}

const Scalar* Algebra::output(Source& source, const Scalar* computed) {
    source.outputs.push_back(computed);
    Scalar& scalar = add(Scalar::Kind::output, computed->type, {computed});
    scalar.is_nullable = computed->is_nullable;
    scalar.source = &source;
    scalar.reads = {&source};
    return &scalar;
}

const Scalar* Algebra::row_number(const Source& numbered) {
    Scalar& scalar = add(Scalar::Kind::row_number, type(SqlKind::integer));
    scalar.source = &numbered;
    scalar.reads = {&numbered};
    return &scalar;
}

Scalar& Algebra::subquery(Scalar::Kind kind, const SqlType* type, Relation rows, Scalars arguments) {
    rows.order.clear();
    Scalar& scalar = add(kind, type, std::move(arguments));
    scalar.rows = &relations_.emplace_back(std::move(rows));
    scalar.size += size_of(*scalar.rows);
    std::erase_if(scalar.reads, [&](const Source* source) { return scalar.rows->contains(source); });
    add_sources(scalar.reads, outer_sources(*scalar.rows));
    return scalar;
}

const Scalar* Algebra::exists(Relation rows) {
    if (rows.sources.empty())
        return all(rows.conditions);
    return &subquery(Scalar::Kind::exists, type(SqlKind::boolean), std::move(rows), {});
}

const Scalar* Algebra::aggregate(Relation rows, const Scalar* call, const Scalar* when_empty) {
    Scalar& scalar = subquery(Scalar::Kind::aggregate, call->type, std::move(rows),
                              when_empty ? Scalars{call, when_empty} : Scalars{call});
    scalar.is_nullable = !when_empty;
    return &scalar;
}

const Scalar* Algebra::parameter(std::size_t index, const SqlType* type, bool is_array) {
    Scalar& scalar = add(Scalar::Kind::parameter, type);
    scalar.parameter = index;
    scalar.is_array = is_array;
    return &scalar;
}

const Scalar* Algebra::literal(std::string_view text, const SqlType* type) {
    Scalar& scalar = add(Scalar::Kind::constant, type);
    if (type->kind == SqlKind::integer || type->kind == SqlKind::decimal || type->kind == SqlKind::boolean) {
        scalar.text = text;
        scalar.precedence = text.starts_with('-') ? Precedence::infix : Precedence::atom;
    } else if (type->kind == SqlKind::text || type->kind == SqlKind::other) {
        scalar.text = quote_literal(text);
    } else {
        scalar.text = quote_literal(text) + "::" + type->sql_name;
    }
    return &scalar;
}

const Scalar* Algebra::array_literal(const std::vector<std::string>& texts, const SqlType* type) {
    // Where the type has no name that the caller is sure to be allowed, SQL infers it for a bare string.
    const bool is_inferred = type->kind == SqlKind::other;
    std::string list;
    for (const std::string& text : texts) {
        list += list.empty() ? "" : ", ";
        list += is_inferred ? quote_array_element(text) : literal(text, type)->text;
    }
    Scalar& scalar = add(Scalar::Kind::constant, type);
    scalar.text = is_inferred ? quote_literal("{" + list + "}") : "ARRAY[" + list + "]";
    return &scalar;
}

const Scalar* Algebra::truth(bool value) {
    return literal(value ? "true" : "false", type(SqlKind::boolean));
}

const Scalar* Algebra::name(std::string sql) {
    Scalar& scalar = add(Scalar::Kind::constant, nullptr);
    scalar.text = std::move(sql);
    return &scalar;
}

Scalar& Algebra::operation(const SqlType* type, std::string pattern, Scalars arguments,
                           Precedence precedence) {
    Scalar& scalar = add(Scalar::Kind::operation, type, std::move(arguments));
    scalar.text = std::move(pattern);
    scalar.precedence = precedence;
    scalar.is_nullable = std::any_of(scalar.arguments.begin(), scalar.arguments.end(),
                                     [](const Scalar* argument) { return argument->is_nullable; });
    return scalar;
}

const Scalar* Algebra::strict(const SqlType* type, std::string pattern, Scalars arguments,
                              Precedence precedence) {
    return &operation(type, std::move(pattern), std::move(arguments), precedence);
}

const Scalar* Algebra::total(const SqlType* type, std::string pattern, Scalars arguments,
                             Precedence precedence) {
    Scalar& scalar = operation(type, std::move(pattern), std::move(arguments), precedence);
    scalar.is_nullable = false;
    return &scalar;
}

const Scalar* Algebra::partial(const SqlType* type, std::string pattern, Scalars arguments) {
    Scalar& scalar = operation(type, std::move(pattern), std::move(arguments), Precedence::atom);
    scalar.is_nullable = true;
    return &scalar;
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
    Scalar& scalar = operation(type(SqlKind::boolean), "{0} {2} {1}", {left, right, name(qualified_equality)},
                               Precedence::infix);
    scalar.is_equality = true;
    return &scalar;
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
    Scalar& scalar = operation(then->type, "CASE WHEN {0} THEN {1} ELSE {2} END",
                               {condition, then, otherwise}, Precedence::atom);
    scalar.is_nullable = then->is_nullable || otherwise->is_nullable;
    return &scalar;
}

const Scalar* Algebra::connect(const Scalars& conditions, bool neutral) {
    const Precedence precedence = neutral ? Precedence::conjunction : Precedence::disjunction;
    Scalars parts;
    for (const Scalar* condition : conditions) {
        if (is_truth(condition, !neutral))
            return condition;
        if (condition->precedence == precedence)
            parts.insert(parts.end(), condition->arguments.begin(), condition->arguments.end());
        else if (!is_truth(condition, neutral))
            parts.push_back(condition);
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
