#include "exec/sealed/question_writer.h"

#include <fmt/core.h>

#include <array>

#include "catalog/scans.h"
#include "eval/traits.h"
#include "exec/sealed/question.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {
namespace {

using Text = QuestionWriter::Text;

bool is_call_of(const Expr& expr, std::initializer_list<std::string_view> names, std::size_t arity = 1) {
    return called_builtin(expr) && calls(expr, names) && expr.operands.size() == arity;
}

Text write_call(const Expr& call, const Text& arguments) {
    return arguments ? Text(fmt::format("{}({})", call.as<Callee>().name.local(), *arguments)) : std::nullopt;
}

Text write_between(const Text& left, std::string_view op, const Text& right) {
    return left && right ? Text(fmt::format("({} {} {})", *left, op, *right)) : std::nullopt;
}

Text write_test(const Step& step) {
    const NodeTest& test = step.test;
    if (!test.kind || (test.kind == NodeKind::text && step.axis != Axis::attribute))
        return test.kind ? "text()" : "node()";
    // These would end the URI, or be read as something else.
    const bool is_plain = test.name.uri.value_or("").find_first_of("{}& \t\r\n") == std::string::npos;
    const NodeKind principal = step.axis == Axis::attribute ? NodeKind::attribute : NodeKind::element;
    if (test.kind != principal || test.type || !is_plain)
        return std::nullopt;
    if (test.name.uri)
        return fmt::format("Q{{{}}}{}", *test.name.uri, test.name.local.value_or("*"));
    return test.name.local ? "*:" + *test.name.local : "*";
}

// It is computed even where the query would not get to it, and may be computed again.
bool may_be_computed_early(const Expr& part) {
    if (part.kind == ExprKind::planned) {
        const Scan* scan = operator_of<Scan>(part);
        return scan ? !scan->view.table.source
                    : is_scan(part) || operator_of<SealedView>(part) || operator_of<Question>(part);
    }
    if (part.kind == ExprKind::call)
        return called_builtin(part) && is_repeatable(part);
    return part.kind != ExprKind::dynamic_call && part.kind != ExprKind::function_ref &&
           part.kind != ExprKind::inline_function;
}

}  // namespace

bool is_summary_call(const Expr& expr) {
    return is_call_of(expr, {"count", "exists", "empty"});
}

Text QuestionWriter::question(const Expr& expr) {
    const Text path = nodes(is_summary_call(expr) ? expr[0] : expr);
    if (!path)
        return std::nullopt;
    std::string parameters;
    for (std::size_t index = 0; index < values.size(); ++index)
        parameters += fmt::format("{}$value{}", index > 0 ? ", " : "", index);
    return fmt::format("xquery version \"3.1\"; function({}) {{ {} }}", parameters,
                       is_summary_call(expr) ? *write_call(expr, path) : "document { " + *path + " }");
}

bool QuestionWriter::passes(const Expr& condition, const Variable& item) {
    has_origin_ = true;
    own_.insert(&item);
    return mentions(condition, item) && this->condition(condition);
}

Text QuestionWriter::nodes(const Expr& expr) {
    check_stack();
    switch (expr.kind) {
    case ExprKind::planned:
        return operator_of<SealedView>(expr) && !std::exchange(has_origin_, true) ? Text("doc('view')")
                                                                                  : Text();
    case ExprKind::context_item:
        return has_focus_ ? Text(".") : Text();
    case ExprKind::variable:
        return own_.contains(&variable_of(expr)) ? Text(fmt::format("$node{}", variable_of(expr).slot))
                                                 : Text();
    case ExprKind::step:
        return step(expr);
    case ExprKind::filter: {
        const Text input = nodes(expr[0]);
        const Text tests = input ? predicates(expr) : Text();
        return tests ? "(" + *input + ")" + *tests : Text();
    }
    case ExprKind::flwor:
        return flwor(expr);
    default:
        return std::nullopt;
    }
}

Text QuestionWriter::step(const Expr& step) {
    const Step& detail = step.as<Step>();
    const Text input =
        detail.axis > Axis::descendant_or_self || detail.may_skip_root ? Text() : nodes(step[0]);
    const Text test = input ? write_test(detail) : Text();
    const Text tests = test ? predicates(step) : Text();
    if (!tests)
        return std::nullopt;
    return fmt::format("{}/{}::{}{}", *input, axis_name(detail.axis), *test, *tests);
}

Text QuestionWriter::binding(const Expr& clause) {
    const Text domain =
        clause.variables.size() == 1 && !clause.variables[0]->type ? nodes(clause[0]) : Text();
    own_.insert(clause.variables[0]);
    return domain ? Text(fmt::format("$node{} in {}", clause.variables[0]->slot, *domain)) : Text();
}

Text QuestionWriter::flwor(const Expr& flwor) {
    std::string text = "(";
    for (const Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
        const bool is_for = clause->kind == ExprKind::for_clause && !clause->as<ForOptions>().allowing_empty;
        const Text part = is_for                                   ? binding(*clause)
                          : clause->kind == ExprKind::where_clause ? condition((*clause)[0])
                                                                   : Text();
        if (!part)
            return std::nullopt;
        text += fmt::format("{} {} ", is_for ? "for" : "where", *part);
    }
    const Text result = nodes(*flwor.operands.back());
    return result ? text + "return " + *result + ")" : Text();
}

Text QuestionWriter::predicates(const Expr& expr) {
    const bool had_focus = std::exchange(has_focus_, true);
    Text text = "";
    for (std::size_t index = 1; text && index < expr.operands.size(); ++index) {
        const Expr& predicate = expr[index];
        const bool is_number =
            predicate.kind == ExprKind::literal && predicate.as<Atomic>().type() == AtomicType::integer;
        const Text test = is_number                                  ? predicate.as<Atomic>().to_string()
                          : predicate.kind == ExprKind::context_size ? "last()"
                          : is_never_numeric(predicate)              ? condition(predicate)
                                                                     : Text();
        text = test ? *text + "[" + *test + "]" : Text();
        has_condition = true;
    }
    has_focus_ = had_focus;
    return text;
}

Text QuestionWriter::condition(const Expr& expr) {
    check_stack();
    has_condition = true;
    if (Text known = value(expr, true))
        return known;
    if (expr.kind == ExprKind::logical_and || expr.kind == ExprKind::logical_or) {
        const Text left = condition(expr[0]);
        return write_between(left, expr.kind == ExprKind::logical_and ? "and" : "or", condition(expr[1]));
    }
    if (expr.kind == ExprKind::general_compare || expr.kind == ExprKind::value_compare)
        return comparison(expr);
    if (expr.kind == ExprKind::some) {
        const Text bound = binding(expr);
        return write_between(bound ? "some " + *bound : Text(), "satisfies", condition(expr[1]));
    }
    if (is_call_of(expr, {"not"}))
        return write_call(expr, condition(expr[0]));
    return is_call_of(expr, {"exists", "empty"}) ? write_call(expr, nodes(expr[0])) : nodes(expr);
}

Text QuestionWriter::comparison(const Expr& expr) {
    constexpr std::array general = {"=", "!=", "<", "<=", ">", ">="};
    constexpr std::array by_value = {"eq", "ne", "lt", "le", "gt", "ge"};
    if (!module_.prolog_of(expr).default_collation.empty())
        return std::nullopt;
    const auto op = static_cast<std::size_t>(expr.as<Comparison>());
    const Text left = operand(expr[0]);
    return write_between(left, (expr.kind == ExprKind::general_compare ? general : by_value).at(op),
                         operand(expr[1]));
}

// Besides paths, the ways in which a query, or a view that lies between, takes their text or gives it a type.
Text QuestionWriter::operand(const Expr& expr) {
    check_stack();
    if (Text known = value(expr, false))
        return known;
    if (expr.kind == ExprKind::context_position)
        return has_focus_ ? Text("position()") : Text();
    if (expr.kind == ExprKind::cast) {
        const CastTarget& target = expr.as<CastTarget>();
        if (!target.type || target.type == AtomicType::qname)
            return std::nullopt;
        return write_between(operand(expr[0]), "cast as",
                             fmt::format("{}{}", type_name(*target.type), target.allows_empty ? "?" : ""));
    }
    if (is_call_of(expr, {"data", "string", "number", "count"}))
        return write_call(expr, nodes(expr[0]));
    if (is_call_of(expr, {"string-join"}, 2) && expr[1].kind == ExprKind::literal &&
        expr[1].as<Atomic>().type() == AtomicType::string) {
        const std::string_view separator = expr[1].as<Atomic>().text();
        const Text parts = separator.empty() || separator == " " ? operand(expr[0]) : Text();
        return write_call(expr, parts ? fmt::format("{}, '{}'", *parts, separator) : Text());
    }
    return nodes(expr);
}

Text QuestionWriter::value(const Expr& expr, bool is_truth) {
    // It is copied, and may itself hold copies.
    constexpr std::size_t largest = 200;
    std::size_t size = 0;
    const auto is_unfit = [&](const Expr& part) {
        const Variable* variable = part.kind == ExprKind::variable ? &variable_of(part) : nullptr;
        size += part.kind == ExprKind::literal ? 0 : 1;
        return size > largest || own_.contains(variable) || later_.contains(variable) ||
               !may_be_computed_early(part);
    };
    if (any_expr(expr, is_unfit) || reads_focus(expr) || hides_focus(expr))
        return std::nullopt;
    values.push_back({&expr, is_truth});
    return fmt::format(fmt::runtime(is_truth ? "boolean($value{})" : "$value{}"), values.size() - 1);
}

}  // namespace xq
