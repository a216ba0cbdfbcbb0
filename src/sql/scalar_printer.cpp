#include "sql/scalar_printer.h"

#include <fmt/core.h>

#include <array>

#include "sql/literals.h"
#include "xdm/host.h"

namespace xq {
namespace {

using scalar::Operation;

std::string catalog_operator(std::string_view symbol) {
    return fmt::format("OPERATOR(pg_catalog.{})", symbol);
}

// Of the operations up to Operation::matches.
std::string_view symbol_of(Operation operation) {
    constexpr std::array<std::string_view, 9> symbols = {"+", "-", "*", "/", "%", "-", "||", "~~", "~"};
    return symbols.at(static_cast<std::size_t>(operation));
}

std::string_view symbol_of(Comparison op) {
    constexpr std::array<std::string_view, 6> symbols = {"=", "<>", "<", "<=", ">", ">="};
    return symbols.at(static_cast<std::size_t>(op));
}

constexpr std::string_view code_point_order = R"( COLLATE pg_catalog."C")";

}  // namespace

ScalarPrinter::Precedence ScalarPrinter::precedence_of(const Scalar& scalar) {
    if (const auto* constant = scalar.as<scalar::Constant>())
        return is_signed_number(*constant, *scalar.type) ? Precedence::infix : Precedence::atom;
    const auto* operation = scalar.as<Operation>();
    if (!operation)
        return scalar.as<scalar::Compare>() ? Precedence::infix : Precedence::atom;
    switch (*operation) {
    case Operation::cast:
        return Precedence::cast;
    case Operation::by_code_point:
        return Precedence::collate;
    case Operation::conjunction:
        return Precedence::conjunction;
    case Operation::disjunction:
        return Precedence::disjunction;
    case Operation::negation:
        return Precedence::negation;
    default:
        return *operation <= Operation::matches   ? Precedence::infix
               : *operation >= Operation::is_null ? Precedence::is
                                                  : Precedence::atom;
    }
}

std::string ScalarPrinter::print(const Scalar& scalar) {
    check_stack();
    if (const auto* constant = scalar.as<scalar::Constant>())
        return print_literal(*constant, *scalar.type);
    if (const auto* array = scalar.as<scalar::ConstantArray>())
        return print_literal(*array, *scalar.type);
    if (scalar.as<Operation>())
        return operation(scalar);
    if (scalar.as<scalar::Compare>())
        return comparison(scalar);
    if (scalar.as<scalar::AggregateCall>())
        return aggregate_call(scalar);
    if (const auto* call = scalar.as<scalar::Call>())
        return function_name(call->name, call->is_own) + "(" + list(scalar.arguments) + ")";
    return print_in_scope(scalar);
}

std::string ScalarPrinter::function_name(std::string_view name, bool is_own) {
    return is_own ? database_.own_function(name) : fmt::format("pg_catalog.{}", name);
}

std::string ScalarPrinter::operand(const Scalar& scalar, Precedence around) {
    return precedence_of(scalar) >= around ? "(" + print(scalar) + ")" : print(scalar);
}

std::string ScalarPrinter::operands(const Scalar& scalar, const std::string& separator) {
    std::string sql;
    for (const Scalar* argument : scalar.arguments)
        sql.append(sql.empty() ? "" : separator).append(operand(*argument, precedence_of(scalar)));
    return sql;
}

std::string ScalarPrinter::list(std::span<const Scalar* const> scalars) {
    std::string sql;
    for (const Scalar* scalar : scalars)
        sql.append(sql.empty() ? "" : ", ").append(print(*scalar));
    return sql;
}

std::string ScalarPrinter::conjunction(const Scalars& conditions, const std::string& separator) {
    std::string sql;
    for (const Scalar* condition : conditions)
        sql.append(sql.empty() ? "" : separator + "AND ")
            .append(operand(*condition, Precedence::conjunction));
    return sql.empty() ? "true" : sql;
}

std::string ScalarPrinter::sort_keys(const Order& order) {
    std::string sql;
    for (const SortKey& key : order) {
        sql += sql.empty() ? "" : ", ";
        if (key.by_code_point && !key.scalar->is(Operation::by_code_point))
            sql.append(operand(*key.scalar, Precedence::collate)).append(code_point_order);
        else
            sql += print(*key.scalar);
        if (key.descending)
            sql += " DESC";
        if (key.scalar->is_nullable && key.nulls_first != key.descending)
            sql += key.nulls_first ? " NULLS FIRST" : " NULLS LAST";
    }
    return sql;
}

std::string ScalarPrinter::operation(const Scalar& scalar) {
    const Operation operation = *scalar.as<Operation>();
    const Scalars& arguments = scalar.arguments;
    switch (operation) {
    case Operation::minus:
        return catalog_operator(symbol_of(operation)) + " " + operands(scalar, "");
    case Operation::cast:
        return operands(scalar, "") + "::" + scalar.type->sql_name;
    case Operation::by_code_point:
        return operands(scalar, "").append(code_point_order);
    case Operation::choice: {
        std::string sql = "CASE WHEN " + print(*arguments[0]);
        sql += " THEN " + print(*arguments[1]);
        return sql + (arguments.size() > 2 ? " ELSE " + print(*arguments[2]) : "") + " END";
    }
    case Operation::coalesce:
        return "COALESCE(" + list(arguments) + ")";
    case Operation::greatest:
        return "GREATEST(" + list(arguments) + ")";
    case Operation::conjunction:
        return operands(scalar, " AND ");
    case Operation::disjunction:
        return operands(scalar, " OR ");
    case Operation::negation:
        return "NOT " + operands(scalar, "");
    case Operation::is_null:
        return operands(scalar, "") + " IS NULL";
    case Operation::is_not_null:
        return operands(scalar, "") + " IS NOT NULL";
    case Operation::is_true:
        return "(" + list(arguments) + ") IS TRUE";
    case Operation::is_not_true:
        return "(" + list(arguments) + ") IS NOT TRUE";
    default:
        return operands(scalar, " " + catalog_operator(symbol_of(operation)) + " ");
    }
}

std::string ScalarPrinter::comparison(const Scalar& scalar) {
    const scalar::Compare& how = *scalar.as<scalar::Compare>();
    // IS NOT DISTINCT FROM can be neither hashed nor qualified. Arrays take NULLs for equal, and can be both.
    const auto side = [&](const Scalar& value) {
        return how.nulls_are_equal
                   ? "ARRAY[" + operand(value, Precedence::cast) + "::" + value.type->sql_name + "]"
                   : operand(value, Precedence::infix);
    };
    std::string sql = side(*scalar.arguments[0]);
    sql += " " + (how.equality_of ? how.equality_of->equality : catalog_operator(symbol_of(how.op))) + " ";
    if (how.is_hashed)
        return sql + "ANY (SELECT pg_catalog.unnest(" + print(*scalar.arguments[1]) + "))";
    return sql + (how.is_with_any ? "ANY (" + print(*scalar.arguments[1]) + ")" : side(*scalar.arguments[1]));
}

std::string ScalarPrinter::aggregate_call(const Scalar& scalar) {
    const scalar::AggregateCall& call = *scalar.as<scalar::AggregateCall>();
    const auto values =
        std::span(scalar.arguments).first(scalar.arguments.size() - (call.has_filter ? 1 : 0));
    const std::string sql =
        fmt::format("{}({}{})", function_name(call.name, call.is_own), call.is_distinct ? "DISTINCT " : "",
                    values.empty() ? "*" : list(values));
    return call.has_filter ? sql + " FILTER (WHERE " + print(*scalar.arguments.back()) + ")" : sql;
}

}  // namespace xq
