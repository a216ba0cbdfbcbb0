#include "mediator/operation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include "eval/builtin.h"
#include "rewrite/print/code.h"
#include "syntax/namespaces.h"
#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"
#include "xdm/spelling.h"

namespace xq::mediator {
namespace {

constexpr std::string_view ring = "∘";
constexpr std::size_t most_conversions = 100;

struct NamedOperator {
    std::string_view name;
    std::string_view symbol;
    bool divides = false;
};

constexpr auto named_operators = std::to_array<NamedOperator>({
    {"add", "+"},
    {"sub", "-"},
    {"mul", "*"},
    {"mult", "*"},
    {"div", "div", true},
    {"idiv", "idiv", true},
    {"mod", "mod", true},
});

std::optional<std::size_t> take_number(std::string_view& text) {
    std::uint32_t number = 0;
    const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (failure != std::errc())
        return std::nullopt;
    text.remove_prefix(end - text.data());
    return number;
}

bool is_decimal_literal(std::string_view text) {
    if (text.starts_with('-') || text.starts_with('+'))
        text.remove_prefix(1);
    const auto digits = std::count_if(text.begin(), text.end(), is_ascii_digit);
    return digits > 0 && std::ssize(text) - digits == (text.find('.') == std::string_view::npos ? 0 : 1);
}

// cstr2, cstr3to4
std::optional<Conversion> as_fields(std::string_view name, std::size_t argument_count) {
    if (!name.starts_with("cstr"))
        return std::nullopt;
    std::string_view rest = name.substr(4);
    const std::optional<std::size_t> first = take_number(rest);
    std::optional<std::size_t> last = first;
    if (rest.starts_with("to"))
        last = take_number(rest = rest.substr(2));
    if (!first || !last || !rest.empty())
        return std::nullopt;
    if (*first == 0 || *last < *first)
        throw Error("XPST0017", fmt::format("function {} names no field", name))
            .with_hint("Fields count from 1, and a range goes upward: cstr1, cstr3to4.");
    if (argument_count > 0)
        throw Error("XPST0017", fmt::format("function {} takes no arguments", name));
    return Conversion{Conversion::Kind::fields, "", {std::to_string(*first), std::to_string(*last)}};
}

std::optional<Conversion> as_arithmetic(std::string_view name, const std::vector<std::string>& arguments) {
    const auto* found = std::find_if(named_operators.begin(), named_operators.end(),
                                     [&](const NamedOperator& known) { return known.name == name; });
    if (found == named_operators.end())
        return std::nullopt;
    if (arguments.size() != 1 || !is_decimal_literal(arguments[0]))
        throw Error("XPST0017", fmt::format("function {0} takes one number, as in {0}(100)", name));
    if (found->divides && arguments[0].find_first_of("123456789") == std::string::npos)
        throw Error("FOAR0001", fmt::format("{}({}) divides by zero", name, arguments[0]));
    return Conversion{Conversion::Kind::arithmetic, std::string(found->symbol), arguments};
}

QName function_name(std::string_view name) {
    const std::size_t colon = name.find(':');
    if (colon == std::string_view::npos)
        return {fn_namespace, "", name};
    return {find_namespace(predeclared_namespaces(), name.substr(0, colon)), "", name.substr(colon + 1)};
}

std::optional<Conversion> as_xquery(std::string_view name, const std::vector<std::string>& arguments) {
    const QName expanded = function_name(name);
    Conversion conversion = {Conversion::Kind::xquery, std::string(name), arguments};
    if (const Builtin* builtin = find_builtin(expanded, arguments.size() + 1)) {
        conversion.parameter = builtin->signature().parameter(0);
        conversion.result = builtin->signature().result;
        return conversion;
    }
    const std::optional<AtomicType> type = find_atomic_type(expanded);
    if (!type || is_abstract(*type) || !arguments.empty())
        return std::nullopt;
    conversion.result = {ItemKind::atomic, Occurrence::exactly_one, *type};
    return conversion;
}

Error unknown_conversion(std::string_view name, std::size_t argument_count) {
    if (!find_builtins(function_name(name)).empty())
        return Error("XPST0017", fmt::format("function {} cannot take the value and {} more argument{}", name,
                                             argument_count, argument_count == 1 ? "" : "s"))
            .with_hint("The value is the first argument; the others follow the name, as in substring(1, 3).");
    std::vector<std::string> names = {"cstr1", "cstr2", "cstr3", "cstr1to2"};
    for (const NamedOperator& known : named_operators)
        names.emplace_back(known.name);
    for (const Builtin* builtin : all_builtins())
        names.emplace_back(builtin->name.substr(builtin->name.starts_with("fn:") ? 3 : 0));
    const std::string hint = spelling_hint(name, names);
    return Error("XPST0017", fmt::format("function {} does not exist", name))
        .with_hint(!hint.empty()
                       ? hint
                       : "An operation is cstr2, cstr3to4, div(100) or the like, a built-in XQuery "
                         "function, or an SQL function that takes the value as its first argument.");
}

class OperationReader {
public:
    OperationReader(std::string_view text, const SqlFunctions& sql_functions)
        : whole_(trim_space(text)), rest_(whole_), sql_functions_(sql_functions) {}

    Operation read() {
        if (!rest_.empty())
            read_composition();
        if (!rest_.empty())
            throw unexpected(fmt::format("\"{}\"", ring));
        std::reverse(operation_.conversions.begin(), operation_.conversions.end());
        return std::move(operation_);
    }

private:
    bool take(std::string_view token) {
        const bool is_there = rest_.starts_with(token);
        if (is_there)
            rest_ = trim_space(rest_.substr(token.size()));
        return is_there;
    }

    void expect(std::string_view token) {
        if (!take(token))
            throw unexpected(fmt::format("\"{}\"", token));
    }

    Error unexpected(std::string_view expected) const {
        return {"XPST0003",
                fmt::format("expected {} {} of operation {}", expected,
                            rest_.empty() ? "at the end" : "at " + quote_value(rest_), quote_value(whole_))};
    }

    void read_composition() {
        check_stack();
        do {
            if (!operation_.order.empty())
                throw Error("XPST0003", "the order of merging must come last in an operation");
            if (take("(")) {
                read_composition();
                expect(")");
            } else if (!rest_.empty() && is_ascii_digit(rest_[0])) {
                read_order();
            } else {
                read_conversion();
            }
        } while (take(ring) || take("o "));
    }

    void read_order() {
        do {
            const std::optional<std::size_t> place = take_number(rest_);
            if (!place)
                throw unexpected("a number");
            operation_.order.push_back(*place);
            rest_ = trim_space(rest_);
        } while (take(","));
    }

    void read_conversion() {
        if (operation_.conversions.size() == most_conversions)
            throw Error("XPST0003", fmt::format("operation has more than {} functions", most_conversions));
        const std::string_view name = take_name();
        std::vector<std::string> arguments;
        if (take("(") && !take(")")) {
            do {
                arguments.push_back(take_literal());
            } while (take(","));
            expect(")");
        }
        operation_.conversions.push_back(resolve(name, arguments));
    }

    Conversion resolve(std::string_view name, const std::vector<std::string>& arguments) const {
        if (std::optional<Conversion> fields = as_fields(name, arguments.size()))
            return *fields;
        if (std::optional<Conversion> arithmetic = as_arithmetic(name, arguments))
            return *arithmetic;
        if (std::optional<Conversion> builtin = as_xquery(name, arguments))
            return *builtin;
        if (std::optional<std::string> statement = sql_functions_(name, arguments.size() + 1))
            return {Conversion::Kind::sql, std::move(*statement), arguments};
        throw unknown_conversion(name, arguments.size());
    }

    // Parts of an SQL name may be in double quotes.
    std::string_view take_name() {
        std::size_t end = 0;
        for (bool is_quoted = false; end < rest_.size(); ++end) {
            const char c = rest_[end];
            is_quoted ^= c == '"';
            if (!is_quoted &&
                (is_xml_space(c) || c == '(' || c == ')' || c == ',' || rest_.substr(end).starts_with(ring)))
                break;
        }
        if (end == 0)
            throw unexpected("a function");
        const std::string_view name = rest_.substr(0, end);
        take(name);
        return name;
    }

    std::string take_literal() {
        check_interrupts();
        if (rest_.starts_with('"') || rest_.starts_with('\''))
            return writing::string_literal(take_string()).text();
        const std::string_view number = trim_space(rest_.substr(0, rest_.find_first_of(",)")));
        if (!is_decimal_literal(number))
            throw unexpected("a number or a string in quotes");
        take(number);
        return std::string(number);
    }

    // A quote inside it is doubled.
    std::string take_string() {
        const char quote = rest_[0];
        for (std::string value;; value += quote) {
            const std::size_t end = rest_.find(quote, 1);
            if (end == std::string_view::npos)
                throw unexpected("a closing quote for the string");
            value += rest_.substr(1, end - 1);
            rest_.remove_prefix(end + 1);
            if (!rest_.starts_with(quote)) {
                rest_ = trim_space(rest_);
                return value;
            }
        }
    }

    std::string_view whole_;
    std::string_view rest_;
    const SqlFunctions& sql_functions_;
    Operation operation_;
};

}  // namespace

std::vector<std::size_t> Operation::order_of(std::size_t count) const {
    std::vector<std::size_t> as_listed(count);
    std::iota(as_listed.begin(), as_listed.end(), 0);
    if (order.empty())
        return as_listed;
    std::vector<std::size_t> sorted = order;
    std::sort(sorted.begin(), sorted.end());
    if (sorted != as_listed)
        throw Error("XPST0003",
                    fmt::format("the order of merging must hold each number from 0 to {} once", count - 1));
    return order;
}

Operation parse_operation(std::string_view text, const SqlFunctions& sql_functions) {
    return OperationReader(text, sql_functions).read();
}

}  // namespace xq::mediator
