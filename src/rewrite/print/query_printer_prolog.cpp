// The prolog of a query, and the names that it takes up.
#include <fmt/format.h>

#include <unordered_set>

#include "rewrite/print/query_printer.h"
#include "syntax/namespaces.h"
#include "syntax/walk.h"
#include "xdm/characters.h"

namespace xq::writing {
namespace {

std::string print_decimal_format(const DecimalFormat& format) {
    std::string text =
        format.name ? "declare decimal-format " + eqname(format.name) : "declare default decimal-format";
    const DecimalFormat usual;
    const auto add = [&]<class T>(std::string_view name, T DecimalFormat::*property) {
        std::string value;
        if constexpr (std::is_same_v<T, char32_t>)
            append_utf8(value, format.*property);
        else
            value = format.*property;
        if (format.*property != usual.*property)
            text += fmt::format(" {}={}", name, string_literal(value).text());
    };
    add("decimal-separator", &DecimalFormat::decimal_separator);
    add("grouping-separator", &DecimalFormat::grouping_separator);
    add("exponent-separator", &DecimalFormat::exponent_separator);
    add("minus-sign", &DecimalFormat::minus_sign);
    add("percent", &DecimalFormat::percent);
    add("per-mille", &DecimalFormat::per_mille);
    add("zero-digit", &DecimalFormat::zero_digit);
    add("digit", &DecimalFormat::digit);
    add("pattern-separator", &DecimalFormat::pattern_separator);
    add("infinity", &DecimalFormat::infinity);
    add("NaN", &DecimalFormat::nan);
    return text + ";\n";
}

// The parser has already applied the others: boundary space, the order of empty keys, the function namespace.
std::string print_settings(const Unit& unit) {
    const Prolog& prolog = unit.prolog;
    std::string text;
    if (!prolog.base_uri.empty())
        text += fmt::format("declare base-uri {};\n", string_literal(prolog.base_uri).text());
    if (!prolog.default_collation.empty())
        text +=
            fmt::format("declare default collation {};\n", string_literal(prolog.default_collation).text());
    if (prolog.strip_types)
        text += "declare construction strip;\n";
    if (!prolog.preserve_namespaces || !prolog.inherit_namespaces)
        text += fmt::format("declare copy-namespaces {}preserve, {}inherit;\n",
                            prolog.preserve_namespaces ? "" : "no-", prolog.inherit_namespaces ? "" : "no-");
    for (const DecimalFormat& format : prolog.decimal_formats)
        text += print_decimal_format(format);
    for (const Import& import : unit.imports) {
        text += "import module " + string_literal(import.uri).text();
        for (const std::string& location : import.locations)
            text += (&location == import.locations.data() ? " at " : ", ") + string_literal(location).text();
        text += ";\n";
    }
    for (const OptionDeclaration& option : prolog.options)
        text +=
            fmt::format("declare option {} {};\n", eqname(option.name), string_literal(option.value).text());
    return text.empty() ? text : text + "\n";
}

}  // namespace

QueryPrinter::QueryPrinter(Module& module) : module_(module) {
    const NamespaceBindings& namespaces = *module.prolog.namespaces;
    for (const NamespaceBinding& binding : std::span(namespaces).subspan(predeclared_namespaces().size())) {
        vocabulary_.declare_prefix(binding);
    }
    for (const NamespaceScope& scope : module.prolog.constructor_scopes) {
        for (const NamespaceBinding& binding : std::span(*scope.namespaces).subspan(namespaces.size()))
            vocabulary_.avoid_prefix(binding.prefix);
    }
    for (const FunctionDeclaration* function : module.units[0].visible_functions())
        vocabulary_.avoid_function(function->name.local());
}

Code QueryPrinter::add_global(std::string_view hint) {
    const QName name(numbered_apart(hint, [&](const std::string& local) {
        return std::any_of(module_.globals.begin(), module_.globals.end(),
                           [&](const VariableDeclaration& global) {
                               return global.variable->name == QName(local);
                           }) ||
               names_.is_taken(QName(local));
    }));
    names_.reserve(name);
    return {"$" + eqname(name)};
}

std::string QueryPrinter::print_query() {
    std::string text = print_declarations();
    text += print(*module_.main.expr, Fate::result).text();
    text.insert(0, own_declarations_);
    return vocabulary_.namespace_declarations() + print_settings(module_.units[0]) +
           vocabulary_.function_declarations(text) + text;
}

// Only those that the query can get to. The others have not been composed, and the caller's variables are
// made before anyone knows which of the names are free.
std::string QueryPrinter::print_declarations() {
    const std::vector<Body*> bodies = reachable_bodies(module_);
    const std::unordered_set<const Body*> reached(bodies.begin(), bodies.end());
    std::unordered_set<const Variable*> used;
    for (const Body* body : bodies) {
        for_each_expr(*body->expr, [&](const Expr& expr) {
            if (expr.kind == ExprKind::variable && variable_of(expr).is_global &&
                used.insert(&variable_of(expr)).second)
                names_.reserve(variable_of(expr).name);
        });
    }

    std::string text;
    const auto declare = [&](const std::string& head, bool is_external, const Body& value) {
        text += fmt::format("declare {}{}{};\n\n", head, is_external ? " external" : "",
                            value.expr ? " := " + indented(print(*value.expr, Fate::nodes).text()) : "");
    };
    if (const auto& context = module_.context_item)
        declare("context item as " + to_string(context->type), context->is_external, context->value);
    for (const Variable* variable : module_.units[0].variables) {
        const VariableDeclaration& global = module_.globals[variable->slot];
        if (used.contains(variable))
            declare("variable " + with_type(names_.use(*variable), *variable), global.is_external,
                    global.value);
    }
    for (const FunctionDeclaration* function : module_.units[0].functions) {
        if (reached.contains(&function->body))
            text += fmt::format("declare {}function {}{};\n\n", function->is_updating ? "updating " : "",
                                eqname(function->name), print_function(*function));
    }
    return text;
}

std::string QueryPrinter::print_function(const FunctionDeclaration& function) {
    const std::size_t depth = names_.depth();
    std::vector<std::string> parameters;
    parameters.reserve(function.parameters.size());
    for (const Variable* parameter : function.parameters)
        parameters.push_back(names_.bind(*parameter));
    const bool gives_values = function.result_type && function.result_type->kind == ItemKind::atomic;
    const Code body = print(*function.body.expr, gives_values ? Fate::value : Fate::nodes);
    names_.unbind_to(depth);
    return fmt::format("({}){} {}", fmt::join(parameters, ", "),
                       function.result_type ? " as " + to_string(*function.result_type) : "",
                       body.enclosed());
}

}  // namespace xq::writing
