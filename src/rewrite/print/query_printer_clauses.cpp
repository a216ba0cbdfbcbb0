// The expressions that are made of clauses.
#include <fmt/format.h>

#include <array>

#include "rewrite/print/query_printer.h"
#include "syntax/walk.h"

namespace xq::writing {
namespace {

std::string collation_suffix(const std::string& uri) {
    return uri.empty() ? "" : " collation " + string_literal(uri).text();
}

std::string window_variables(const Expr& clause, const WindowOptions::Bindings& bindings,
                             VariableNames& names) {
    std::string text;
    const auto add = [&](std::string_view keyword, std::uint8_t index) {
        if (index != 0)
            text += fmt::format("{} {}", keyword, names.bind(*clause.variables[index]));
    };
    add("", bindings.current);
    add(" at", bindings.position);
    add(" previous", bindings.previous);
    add(" next", bindings.next);
    return text;
}

// The composer binds what is to be grouped to variables without a name.
void name_after_groups(const Expr& group) {
    for (std::size_t index = 0; index < group.operands.size(); ++index) {
        if (Variable& grouped = variable_of(group[index]); !grouped.name)
            grouped.name = group.variables[index]->name;
    }
}

}  // namespace

bool is_plain_loop(const Expr& clause) {
    return clause.kind == ExprKind::for_clause && clause.variables.size() == 1 &&
           !clause.variables[0]->type && !clause.as<ForOptions>().allowing_empty;
}

Code QueryPrinter::print_flwor(const Expr& flwor, Fate use) {
    const auto clauses = std::span(flwor.operands).first(flwor.operands.size() - 1);
    for (const Expr* clause : clauses) {
        if (clause->kind == ExprKind::group_clause)
            name_after_groups(*clause);
    }
    std::vector<Clause> printed;
    for (const Expr* clause : clauses)
        printed.push_back(print_clause(*clause));
    // Where only their number counts, the items of the last loop will do for its witnesses.
    const bool counts_loop = use == Fate::presence && is_witness(*flwor.operands.back()) &&
                             printed.back().kind == Clause::Kind::each;
    Code code = counts_loop ? printed.back().variable : print(*flwor.operands.back(), for_items(use));
    for (auto clause = printed.rbegin(); clause != printed.rend(); ++clause)
        code = Code::loop(std::move(*clause), std::move(code));
    // A loop over the one root element has been composed away.
    if (code.lacks_first_clause()) {
        const std::string first = fmt::format("let {} := ()", names_.bind(*module_.add_variable({}), "once"));
        code = Code::loop({Clause::Kind::binding, first}, std::move(code));
    }
    return has_blocking(clauses) && !code.is_empty() ? code.seal() : code;
}

Clause QueryPrinter::print_clause(const Expr& clause) {
    using Kind = Clause::Kind;
    switch (clause.kind) {
    case ExprKind::where_clause:
        return {Kind::where, print(clause[0], Fate::truth)};
    case ExprKind::for_clause: {
        const Code domain = print(clause[0], Fate::nodes);
        std::string head = names_.bind(*clause.variables[0]);
        if (is_plain_loop(clause))
            return {Kind::each, domain, head};
        if (clause.as<ForOptions>().allowing_empty)
            head += " allowing empty";
        if (clause.variables.size() > 1)
            head += " at " + names_.bind(*clause.variables[1]);
        return {Kind::binding, fmt::format("for {} in {}", head, indented(domain.text()))};
    }
    case ExprKind::let_clause: {  // one without a name holds the size of a focus
        const std::string value = indented(print(clause[0], Fate::nodes).text());
        return {Kind::binding, fmt::format("let {} := {}", names_.bind(*clause.variables[0], "last"), value)};
    }
    case ExprKind::window_clause:
        return {Kind::binding, print_window(clause)};
    case ExprKind::order_clause:
        return {Kind::blocking, print_order(clause)};
    case ExprKind::group_clause:
        return {Kind::blocking, print_group(clause)};
    default:
        return {Kind::blocking, "count " + names_.bind(*clause.variables[0], "position")};
    }
}

std::string QueryPrinter::print_window(const Expr& clause) {
    const WindowOptions& options = clause.as<WindowOptions>();
    const Code domain = print(clause[0], Fate::nodes);
    std::string text = fmt::format("for {} window {} in {}", options.sliding ? "sliding" : "tumbling",
                                   names_.bind(*clause.variables[0]), domain.text());
    const auto add = [&](std::string_view keyword, const WindowOptions::Bindings& bindings,
                         const Expr& test) {
        const std::string variables = window_variables(clause, bindings, names_);
        text += fmt::format("\n{}{} when {}", keyword, variables, print(test, Fate::truth).text());
    };
    add("start", options.start, clause[1]);
    if (clause.operands.size() > 2)
        add(options.only_end ? "only end" : "end", options.end, clause[2]);
    return indented(text);
}

std::string QueryPrinter::print_order(const Expr& clause) {
    std::vector<std::string> keys;
    for (const Expr* key : clause.operands) {
        const OrderOptions& options = key->as<OrderOptions>();
        keys.push_back(fmt::format("{}{}{}{}", print((*key)[0], Fate::value).text(Level::disjunction),
                                   options.descending ? " descending" : "",
                                   options.empty_greatest ? " empty greatest" : "",
                                   collation_suffix(options.collation)));
    }
    return indented(fmt::format("stable order by {}", fmt::join(keys, ", ")));
}

std::string QueryPrinter::print_group(const Expr& clause) {
    const std::vector<std::string>& collations = clause.as<GroupOptions>().collations;
    for (std::size_t index = 0; index < clause.operands.size(); ++index)
        names_.share(*clause.variables[index], variable_of(clause[index]));
    std::vector<std::string> keys;
    for (std::size_t index = 0; index < collations.size(); ++index)
        keys.push_back(names_.use(*clause.variables[index]) + collation_suffix(collations[index]));
    return fmt::format("group by {}", fmt::join(keys, ", "));
}

Code QueryPrinter::print_cases(const Expr& expr, Fate use) {
    const auto result = [&](const Expr& part) { return indented(print(part, use).text(Level::disjunction)); };
    std::string text = expr.kind == ExprKind::try_catch ? "try " + print(expr[0], use).enclosed()
                       : expr.kind == ExprKind::switch_on
                           ? call("switch ", {print(expr[0], Fate::value)}).text()
                           : call("typeswitch ", {print(expr[0], Fate::nodes)}).text();
    const std::size_t depth = names_.depth();
    for (const Expr* branch : std::span(expr.operands).subspan(1)) {
        names_.unbind_to(depth);
        std::vector<std::string> tests;
        if (branch->kind == ExprKind::catch_clause) {
            for (const NameTest& code : branch->as<std::vector<NameTest>>())
                tests.push_back(vocabulary_.name_test(code, false));
            text +=
                fmt::format("\ncatch {} {}", fmt::join(tests, " | "), print((*branch)[0], use).enclosed());
        } else if (branch->kind == ExprKind::switch_case) {
            for (const Expr* value : std::span(branch->operands).first(branch->operands.size() - 1))
                tests.push_back(print(*value, Fate::value).text());
            text += fmt::format("\ncase {} return {}", fmt::join(tests, " case "),
                                result(*branch->operands.back()));
        } else if (branch->kind == ExprKind::typeswitch_case) {
            for (const SequenceType& type : branch->as<std::vector<SequenceType>>())
                tests.push_back(to_string(type));
            text += tests.empty() ? "\ndefault" : "\ncase";
            if (!branch->variables.empty())
                text += " " + names_.bind(*branch->variables[0]) + (tests.empty() ? "" : " as");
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
    const auto operand = [&](std::size_t index) { return indented(print(expr[index], Fate::nodes).text()); };
    const auto sentence = [&]() -> std::string {
        switch (expr.kind) {
        case ExprKind::copy_clause: {
            const std::string source = operand(0);
            return fmt::format("{} := {}", names_.bind(*expr.variables[0]), source);
        }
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

}  // namespace xq::writing
