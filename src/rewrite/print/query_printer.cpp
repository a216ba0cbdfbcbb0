#include "rewrite/print/query_printer.h"

#include <fmt/format.h>

#include <array>

#include "eval/builtin.h"
#include "syntax/walk.h"

namespace xq::writing {
namespace {

// In the order of Comparison, and of ArithmeticOp.
constexpr std::array general_comparisons = {"=", "!=", "<", "<=", ">", ">="};
constexpr std::array value_comparisons = {"eq", "ne", "lt", "le", "gt", "ge"};
constexpr std::array node_comparisons = {"is", "", "<<", "", ">>"};
constexpr std::array arithmetic_symbols = {"+", "-", "*", "div", "idiv", "mod"};

Code print_literal(const Atomic& value) {
    std::string text = value.to_string();
    if (value.type() == AtomicType::boolean)
        return {text + "()"};
    if (value.type() == AtomicType::float64)
        return call("xs:double", {string_literal(text)});
    if (value.type() == AtomicType::decimal && text.find('.') == std::string::npos)
        text += ".0";
    return is_numeric(value.type()) ? Code(text) : string_literal(text);
}

std::string callee_name(const Callee& callee, Vocabulary& vocabulary) {
    return callee.builtin ? vocabulary.builtin(callee.builtin->name) : eqname(callee.name);
}

Fate use_of_argument(const Expr& call, std::size_t index, Fate of_result) {
    const Callee& callee = call.as<Callee>();
    if (is_partial_application(call))
        return Fate::nodes;
    if (callee.declared) {
        const std::optional<SequenceType>& type = callee.declared->parameters[index]->type;
        return type && type->kind == ItemKind::atomic ? Fate::value : Fate::nodes;
    }
    const Builtin& builtin = *callee.builtin;
    if (builtin.signature().parameter(index).kind == ItemKind::atomic || builtin.has(Builtin::reads_string) ||
        builtin.has(Builtin::atomizes))
        return Fate::value;
    if (builtin.has(Builtin::tests_truth))
        return Fate::truth;
    if (builtin.has(Builtin::counts_items))
        return Fate::presence;
    if (builtin.has(Builtin::reads_name) || builtin.has(Builtin::reads_content))
        return Fate::copy;
    return builtin.has(Builtin::passes_items) && !builtin.has(Builtin::climbs) ? of_result : Fate::nodes;
}

bool reads_context_item(const Expr& expr) {
    return any_expr(expr, [](const Expr& part) {
        const auto* callee = std::get_if<Callee>(&part.detail);
        return part.kind == ExprKind::context_item ||
               (callee && callee->builtin && callee->builtin->reads_focus(callee->arity));
    });
}

}  // namespace

bool is_witness(const Expr& expr) {
    return expr.kind == ExprKind::literal && expr.as<Atomic>().type() == AtomicType::boolean;
}

Code QueryPrinter::print(const Expr& expr, Fate use) {
    check_stack();
    const std::size_t depth = names_.depth();
    std::optional<Code> replacement = substitute(expr, use);
    Code code = replacement ? std::move(*replacement) : print_as_written(expr, use);
    if (expr.kind != ExprKind::copy_clause)
        names_.unbind_to(depth);
    return code;
}

std::vector<Code> QueryPrinter::print_operands(const Expr& expr, Fate use, std::size_t first) {
    std::vector<Code> operands;
    for (std::size_t index = first; index < expr.operands.size(); ++index)
        operands.push_back(print(expr[index], use));
    return operands;
}

Code QueryPrinter::print_as_written(const Expr& expr, Fate use) {
    if (is_constructor(expr))
        return print_constructor(expr, use);
    switch (expr.kind) {
    case ExprKind::literal:
        return print_literal(expr.as<Atomic>());
    case ExprKind::variable:
        return {names_.use(variable_of(expr))};
    case ExprKind::context_item:
        return {"."};
    case ExprKind::context_position:
        return {"position()"};
    case ExprKind::context_size:
        return {"last()"};
    case ExprKind::placeholder:
        return {"?"};
    case ExprKind::sequence:
        return Code::list(print_operands(expr, for_items(use)));
    case ExprKind::root:
        return call("root", {print(expr[0], Fate::nodes)});
    case ExprKind::step:
        return print_step(expr);
    case ExprKind::path:
        return {print(expr[0], Fate::nodes).text(Level::path) + "/" +
                    print(expr[1], Fate::nodes).text(Level::primary),
                Level::path};
    case ExprKind::simple_map:
        return infix(print(expr[0], Fate::nodes), "!", print(expr[1], for_items(use)), Level::other_operator);
    case ExprKind::filter:
        return filter(print(expr[0], reads_context_item(expr[1]) ? Fate::nodes : for_items(use)),
                      print(expr[1], Fate::presence));
    case ExprKind::flwor:
        return print_flwor(expr, use);
    case ExprKind::some:
    case ExprKind::every: {
        const Code domain = print(expr[0], Fate::nodes);
        const std::string head =
            (expr.kind == ExprKind::some ? "some " : "every ") + names_.bind(*expr.variables[0]);
        return quantified(head, domain, print(expr[1], Fate::truth));
    }
    case ExprKind::conditional: {
        const Code condition = print(expr[0], Fate::truth);
        const Code then = print(expr[1], use);
        const Code otherwise = print(expr[2], use);
        return otherwise.is_empty() ? only_if(condition, then) : if_then_else(condition, then, otherwise);
    }
    case ExprKind::planned:  // a note for the planner, around what it says
        return print(expr[0], use);
    case ExprKind::switch_on:
    case ExprKind::typeswitch:
    case ExprKind::try_catch:
        return print_cases(expr, use);
    case ExprKind::instance_of:
    case ExprKind::treat:
    case ExprKind::cast:
    case ExprKind::castable:
        return print_type_operator(expr);
    case ExprKind::call:
        return print_call(expr, use);
    case ExprKind::function_ref:
    case ExprKind::inline_function:
    case ExprKind::dynamic_call:
        return print_function_item(expr);
    case ExprKind::lookup:
    case ExprKind::map:
    case ExprKind::square_array:
    case ExprKind::curly_array:
        return print_collection(expr);
    case ExprKind::string_constructor: {
        std::vector<Code> parts = print_operands(expr, Fate::value);
        for (Code& part : parts)
            part = call("string-join", {part, string_literal(" ")});
        return call("string-join", {Code::list(std::move(parts))});
    }
    default:
        return expr.kind >= ExprKind::copy_modify ? print_update(expr) : print_operator(expr, use);
    }
}

Code QueryPrinter::print_operator(const Expr& expr, Fate use) {
    const auto binary = [&](std::string_view symbol, Level level, Fate of_operands) {
        const std::vector<Code> sides = print_operands(expr, of_operands);
        if (expr.kind == ExprKind::general_compare && (sides[0].is_empty() || sides[1].is_empty()))
            return Code::truth(false);
        if (use == Fate::truth && of_operands == Fate::truth)
            return level == Level::conjunction ? both(sides[0], sides[1]) : either(sides[0], sides[1]);
        return infix(sides[0], symbol, sides[1], level);
    };
    const auto comparison = [&] { return static_cast<std::size_t>(expr.as<Comparison>()); };
    switch (expr.kind) {
    case ExprKind::range:
        return binary("to", Level::range, Fate::value);
    case ExprKind::arithmetic: {
        const ArithmeticOp op = expr.as<ArithmeticOp>();
        return binary(arithmetic_symbols.at(static_cast<std::size_t>(op)),
                      op <= ArithmeticOp::subtract ? Level::addition : Level::multiplication, Fate::value);
    }
    case ExprKind::unary_minus:
    case ExprKind::unary_plus:
        return {
            (expr.kind == ExprKind::unary_minus ? "-" : "+") + print(expr[0], Fate::value).text(Level::path),
            Level::other_operator};
    case ExprKind::value_compare:
        return binary(value_comparisons.at(comparison()), Level::comparison, Fate::value);
    case ExprKind::general_compare:
        return binary(general_comparisons.at(comparison()), Level::comparison, Fate::value);
    case ExprKind::node_compare:
        return binary(node_comparisons.at(comparison()), Level::comparison, Fate::nodes);
    case ExprKind::logical_and:
        return binary("and", Level::conjunction, Fate::truth);
    case ExprKind::logical_or:
        return binary("or", Level::disjunction, Fate::truth);
    case ExprKind::node_union:
        return binary("|", Level::other_operator, Fate::nodes);
    case ExprKind::node_intersect:
        return binary("intersect", Level::other_operator, Fate::nodes);
    case ExprKind::node_except:
        return binary("except", Level::other_operator, Fate::nodes);
    default:
        throw std::logic_error("an expression that no query can write");
    }
}

// In parentheses, since a "+" or "*" after a type would be taken for a part of it.
Code QueryPrinter::print_type_operator(const Expr& expr) {
    if (expr.kind == ExprKind::instance_of || expr.kind == ExprKind::treat)
        return {fmt::format("({} {} {})", print(expr[0], Fate::nodes).text(Level::path),
                            expr.kind == ExprKind::treat ? "treat as" : "instance of",
                            to_string(expr.as<SequenceType>()))};
    const CastTarget& target = expr.as<CastTarget>();
    const std::string type = fmt::format("xs:{}", target.name.local());
    const Code operand = print(expr[0], Fate::value);
    if (expr.kind == ExprKind::cast && target.allows_empty)
        return call(type, {operand});
    return {fmt::format("({} {} as {}{})", operand.text(Level::path),
                        expr.kind == ExprKind::cast ? "cast" : "castable", type,
                        target.allows_empty ? "?" : "")};
}

Code QueryPrinter::print_step(const Expr& step) {
    const auto& [axis, test, may_skip_root] = step.as<Step>();
    const bool is_deep = is_descendant_shorthand(step[0]);
    const Code input = print(is_deep ? step[0][0] : step[0], Fate::nodes);
    if (input.is_empty())
        return {};
    std::string text = input.text(Level::path) + (is_deep ? "//" : "/");
    if (text == "./")
        text.clear();
    if (may_skip_root && test.name.local)
        text += fmt::format("(if (*[lower-case(local-name()) = lower-case({})]) then . else *)/",
                            string_literal(*test.name.local).text());

    const bool is_attribute = axis == Axis::attribute;
    const bool is_name_test =
        test.kind == (is_attribute ? NodeKind::attribute : NodeKind::element) && !test.type;
    const std::string tested =
        is_name_test ? vocabulary_.name_test(test.name, is_attribute)
                     : to_string(SequenceType{ItemKind::node, Occurrence::exactly_one, {}, test});
    if (axis == Axis::parent && !test.kind)
        text += "..";
    else if (is_attribute || (axis == Axis::child && test.kind != NodeKind::attribute))
        text += (is_attribute ? "@" : "") + tested;
    else
        text += fmt::format("{}::{}", axis_name(axis), tested);
    for (std::size_t index = 1; index < step.operands.size(); ++index)
        text = filter({text}, print(step[index], Fate::presence)).text();
    return {text, Level::path};
}

Code QueryPrinter::print_call(const Expr& expr, Fate use) {
    std::vector<Code> arguments;
    for (std::size_t index = 0; index < expr.operands.size(); ++index)
        arguments.push_back(print(expr[index], use_of_argument(expr, index, for_items(use))));
    if (calls(expr, {"not"}))
        return negation(arguments[0]);
    return call(callee_name(expr.as<Callee>(), vocabulary_), arguments);
}

Code QueryPrinter::print_function_item(const Expr& expr) {
    if (expr.kind == ExprKind::function_ref)
        return {fmt::format("{}#{}", callee_name(expr.as<Callee>(), vocabulary_), expr.as<Callee>().arity)};
    if (expr.kind == ExprKind::dynamic_call)
        return call(print(expr[0], Fate::nodes).text(Level::primary), print_operands(expr, Fate::nodes, 1));
    const FunctionDeclaration& function = *expr.as<FunctionDeclaration*>();
    for (std::size_t index = 0; index < expr.operands.size(); ++index)
        names_.share(*function.captures[index], variable_of(expr[index]));
    return {"function" + print_function(function)};
}

Code QueryPrinter::print_collection(const Expr& expr) {
    std::vector<Code> parts;
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        const bool is_key =
            expr.kind == ExprKind::map ? index % 2 == 0 : expr.kind == ExprKind::lookup && index > 0;
        parts.push_back(print(expr[index], is_key ? Fate::value : Fate::nodes));
    }
    if (expr.kind == ExprKind::lookup)
        return {parts[0].text(Level::primary) + (parts.size() == 1 ? "?*" : call("?", {parts[1]}).text())};
    if (expr.kind == ExprKind::curly_array)
        return {"array " + parts[0].enclosed()};
    std::vector<std::string> members;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        members.push_back(parts[index].text());
        if (expr.kind == ExprKind::map)
            members.back() += " : " + parts[++index].text();
    }
    return {expr.kind == ExprKind::map ? fmt::format("map {{ {} }}", fmt::join(members, ", "))
                                       : fmt::format("[{}]", fmt::join(members, ", "))};
}

}  // namespace xq::writing
