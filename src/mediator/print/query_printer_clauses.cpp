// The expressions that are made of clauses.
#include <fmt/format.h>

#include <array>

#include "mediator/print/query_printer.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

std::string collation_suffix(const std::string& uri) {
    return uri.empty() ? "" : " collation " + string_literal(uri).text();
}

std::string window_variables(const Expr& clause, const WindowOptions::Bindings& bindings) {
    std::string text;
    const auto add = [&](std::string_view keyword, std::uint8_t index) {
        if (index != 0)
            text += fmt::format("{} ${}", keyword, eqname(clause.variables[index]->name));
    };
    add("", bindings.current);
    add(" at", bindings.position);
    add(" previous", bindings.previous);
    add(" next", bindings.next);
    return text;
}

}  // namespace

std::string variable_with_type(const Variable& variable) {
    return "$" + eqname(variable.name) + (variable.type ? " as " + to_string(*variable.type) : "");
}

Code QueryPrinter::print_flwor(const Expr& flwor, Use use) {
    const auto clauses = std::span(flwor.operands).first(flwor.operands.size() - 1);
    Code code = print(*flwor.operands.back(), for_items(use));
    for (auto clause = clauses.rbegin(); clause != clauses.rend(); ++clause)
        code = Code::loop(print_clause(**clause), std::move(code));
    return has_blocking(clauses) && !code.is_empty() ? code.seal() : code;
}

Clause QueryPrinter::print_clause(const Expr& clause) {
    using Kind = Clause::Kind;
    const auto operand = [&] { return indented(print(clause[0], Use::nodes).text()); };
    switch (clause.kind) {
    case ExprKind::where_clause:
        return {Kind::where, print(clause[0], Use::truth)};
    case ExprKind::for_clause:
        return {
            Kind::binding,
            fmt::format("for {}{}{} in {}", variable_with_type(*clause.variables[0]),
                        clause.as<ForOptions>().allowing_empty ? " allowing empty" : "",
                        clause.variables.size() > 1 ? " at " + variable_with_type(*clause.variables[1]) : "",
                        operand())};
    case ExprKind::let_clause:
        return {Kind::binding,
                fmt::format("let {} := {}", variable_with_type(*clause.variables[0]), operand())};
    case ExprKind::window_clause:
        return {Kind::binding, print_window(clause)};
    case ExprKind::order_clause:
        return {Kind::blocking, print_order(clause)};
    case ExprKind::group_clause:
        return {Kind::blocking, print_group(clause)};
    default:
        return {Kind::blocking, "count " + variable_with_type(*clause.variables[0])};
    }
}

std::string QueryPrinter::print_window(const Expr& clause) {
    const WindowOptions& options = clause.as<WindowOptions>();
    std::string text =
        fmt::format("for {} window {} in {}\nstart{} when {}", options.sliding ? "sliding" : "tumbling",
                    variable_with_type(*clause.variables[0]), print(clause[0], Use::nodes).text(),
                    window_variables(clause, options.start), print(clause[1], Use::truth).text());
    if (clause.operands.size() > 2)
        text += fmt::format("\n{}end{} when {}", options.only_end ? "only " : "",
                            window_variables(clause, options.end), print(clause[2], Use::truth).text());
    return indented(text);
}

std::string QueryPrinter::print_order(const Expr& clause) {
    std::vector<std::string> keys;
    for (const Expr* key : clause.operands) {
        const OrderOptions& options = key->as<OrderOptions>();
        keys.push_back(fmt::format("{}{}{}{}", print((*key)[0], Use::value).text(Level::disjunction),
                                   options.descending ? " descending" : "",
                                   options.empty_greatest ? " empty greatest" : "",
                                   collation_suffix(options.collation)));
    }
    return indented(fmt::format("stable order by {}", fmt::join(keys, ", ")));
}

// The operands past the keys are the other variables, which must be there under their own names.
std::string QueryPrinter::print_group(const Expr& clause) {
    const std::vector<std::string>& collations = clause.as<GroupOptions>().collations;
    const std::vector<Code> variables = print_operands(clause, Use::nodes);
    std::vector<std::string> keys;
    for (std::size_t index = 0; index < collations.size(); ++index)
        keys.push_back(variables[index].text() + collation_suffix(collations[index]));
    return fmt::format("group by {}", fmt::join(keys, ", "));
}

Code QueryPrinter::print_cases(const Expr& expr, Use use) {
    const auto result = [&](const Expr& part) { return indented(print(part, use).text(Level::disjunction)); };
    std::string text = expr.kind == ExprKind::try_catch ? "try " + print(expr[0], use).enclosed()
                       : expr.kind == ExprKind::switch_on
                           ? call("switch ", {print(expr[0], Use::value)}).text()
                           : call("typeswitch ", {print(expr[0], Use::nodes)}).text();
    for (const Expr* branch : std::span(expr.operands).subspan(1)) {
        std::vector<std::string> tests;
        if (branch->kind == ExprKind::catch_clause) {
            for (const NameTest& code : branch->as<std::vector<NameTest>>())
                tests.push_back(vocabulary_.name_test(code, false));
            text +=
                fmt::format("\ncatch {} {}", fmt::join(tests, " | "), print((*branch)[0], use).enclosed());
        } else if (branch->kind == ExprKind::switch_case) {
            for (const Expr* value : std::span(branch->operands).first(branch->operands.size() - 1))
                tests.push_back(print(*value, Use::value).text());
            text += fmt::format("\ncase {} return {}", fmt::join(tests, " case "),
                                result(*branch->operands.back()));
        } else if (branch->kind == ExprKind::typeswitch_case) {
            for (const SequenceType& type : branch->as<std::vector<SequenceType>>())
                tests.push_back(to_string(type));
            text += tests.empty() ? "\ndefault" : "\ncase";
            if (!branch->variables.empty())
                text += " " + variable_with_type(*branch->variables[0]) + (tests.empty() ? "" : " as");
            text += fmt::format("{}{} return {}", tests.empty() ? "" : " ", fmt::join(tests, " | "),
                                result((*branch)[0]));
        } else {
            text += "\ndefault return " + result(*branch);
        }
    }
    return {text, Level::single};
}

Code QueryPrinter::print_update(const Expr& expr) {
    constexpr std::array positions = {"into", "as first into", "as last into", "before", "after"};
    const auto operand = [&](std::size_t index) { return indented(print(expr[index], Use::nodes).text()); };
    const auto sentence = [&]() -> std::string {
        switch (expr.kind) {
        case ExprKind::copy_clause:
            return fmt::format("{} := {}", variable_with_type(*expr.variables[0]), operand(0));
        case ExprKind::insert_nodes:
            return fmt::format("insert nodes {} {} {}", operand(0),
                               positions.at(static_cast<std::size_t>(expr.as<InsertPosition>())), operand(1));
        case ExprKind::delete_nodes:
            return "delete nodes " + operand(0);
        case ExprKind::replace_node:
            return fmt::format("replace node {} with {}", operand(1), operand(0));
        case ExprKind::replace_value:
            return fmt::format("replace value of node {} with {}", operand(1), operand(0));
        case ExprKind::rename_node:
            return fmt::format("rename node {} as {}", operand(1), operand(0));
        default:
            break;
        }
        const std::size_t count = expr.operands.size() - 2;
        std::vector<std::string> copies;
        for (std::size_t index = 0; index < count; ++index)
            copies.push_back(operand(index));
        return fmt::format("copy {}\nmodify {}\nreturn {}", fmt::join(copies, ", "), operand(count),
                           operand(count + 1));
    };
    return {sentence(), Level::single};
}

}  // namespace xq::mediator
