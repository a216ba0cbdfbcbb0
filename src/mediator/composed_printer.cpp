// The composer writes for the planner. Where people would write something shorter, that is printed:
//
//     exists(for $r in R where C return true())                          ->  some $r in R satisfies C
//     for $c in $r/city return string-join(data($c), " ") cast as ...    ->  $r/city
#include "mediator/composed_printer.h"

#include <fmt/core.h>

#include <algorithm>

#include "rewrite/expr_builder.h"
#include "syntax/walk.h"

namespace xq::mediator {
namespace {

// For the local shape, the content of each global element ends in this. It is empty, and the composer takes
// it for an attribute, so no path or string value changes; but it goes wherever the constructor goes.
Code origin_mark(const Code& local_node) {
    return {fmt::format("()[{}]/@origin", local_node.text()), Level::path};
}

const Expr& marked_origin(const Expr& element) {
    const Expr* mark = element.operands.back();
    while (mark->kind == ExprKind::sequence)
        mark = mark->operands.back();
    return (*mark)[0][1];
}

// Whether it is just loops and conditions around witnesses.
bool gives_witnesses(const Expr& expr) {
    check_stack();
    const auto is_fit = [](const Expr* part) {
        return is_plain_loop(*part) || part->kind == ExprKind::where_clause || gives_witnesses(*part);
    };
    if (expr.kind == ExprKind::conditional)
        return gives_witnesses(expr[1]) && is_empty_sequence(expr[2]);
    if (expr.kind == ExprKind::sequence || expr.kind == ExprKind::flwor)
        return std::all_of(expr.operands.begin(), expr.operands.end(), is_fit);
    return is_witness(expr);
}

// The view's own casts are all constructor functions.
bool is_atomized_node(const Expr& expr) {
    return expr.kind == ExprKind::cast && !expr.as<CastTarget>().allows_empty;
}

// The one item whose string value the expression gives, or else the expression. Each value in the content of
// the view's constructors is exactly one item.
const Expr& item_of_text(const Expr& expr) {
    const Expr* part = &expr;
    while (is_atomized_node(*part) || calls(*part, {"string", "string-join"})) {
        const ExprKind kind = (*part)[0].kind;
        if (kind != ExprKind::variable && kind != ExprKind::call && kind != ExprKind::cast &&
            kind != ExprKind::arithmetic)
            break;
        part = part->operands[0];
    }
    return *part;
}

}  // namespace

ComposedPrinter::ComposedPrinter(Module& module, const LocalDocument& local, ResultShape shape)
    : QueryPrinter(module),
      shape_(shape),
      navigator_(local.name, local.ways, &local.outline, vocabulary_),
      document_(add_global(local.ways.children[0].node->step().name.local())) {}

std::string ComposedPrinter::view_text() {
    if (shape_ == ResultShape::local)
        navigator_.extra_content = [&](const Instance& element) {
            return origin_mark(navigator_.local_node(element));
        };
    const std::string body = navigator_.build(navigator_.document()).text();
    return vocabulary_.namespace_declarations() + vocabulary_.function_declarations(body) + body;
}

std::optional<std::string> ComposedPrinter::print_composed(const Variable& view) {
    view_ = &view;
    for (Body* body : reachable_bodies(module_)) {
        for_each_expr(*body->expr, [&](Expr& expr) {
            if (!is_in_view(expr))
                return;
            // The composer has added the prefixes of its ancestors, which it does not use.
            if (expr.kind == ExprKind::element)
                expr.as<Construction>().declared.clear();
            if (expr.kind == ExprKind::for_clause && expr[0].kind == ExprKind::call &&
                expr[0].as<Callee>().declared)
                fields_.insert(expr.variables[0]);
        });
    }
    std::string text = print_query();
    return shape_ == ResultShape::local && holds_global_nodes_ ? std::nullopt
                                                               : std::optional(std::move(text));
}

// The view is the last unit.
bool ComposedPrinter::is_in_view(const Expr& expr) const {
    return expr.location.offset >= module_.units.back().range.offset;
}

std::optional<Code> ComposedPrinter::substitute(const Expr& expr, Fate use) {
    if (is_use_of(expr, *view_)) {
        holds_global_nodes_ = true;
        if (own_declarations_.empty())
            own_declarations_ = fmt::format("declare variable {} := {};\n\n", document_.text(),
                                            navigator_.build(navigator_.document()).text());
        return document_;
    }
    if (expr.kind == ExprKind::call && calls(expr, {"exists", "empty"}) && gives_witnesses(expr[0])) {
        const Code any = print(expr[0], Fate::nodes).any();
        return calls(expr, {"empty"}) ? negation(any) : use == Fate::truth ? any : call("boolean", {any});
    }
    if (use == Fate::value && calls(expr, {"data"}) && expr.operands.size() == 1 &&
        !is_partial_application(expr))
        return print(expr[0], use);
    return is_in_view(expr) ? substitute_in_view(expr, use) : std::nullopt;
}

std::optional<Code> ComposedPrinter::substitute_in_view(const Expr& expr, Fate use) {
    if (expr.kind == ExprKind::element || expr.kind == ExprKind::document) {
        holds_global_nodes_ |= use == Fate::nodes;
        if (use != Fate::result || shape_ == ResultShape::global)
            return std::nullopt;
        return expr.kind == ExprKind::element ? print(marked_origin(expr), Fate::nodes)
                                              : navigator_.local_node(navigator_.document());
    }
    if (expr.kind == ExprKind::step && is_plain_path(expr)) {
        const Code path = print_as_written(expr, use);
        return path.is_empty() ? path : Code::plain_path(path.text());
    }

    const Expr& item = item_of_text(expr);
    if (is_atomized_node(expr)) {
        const bool is_untyped = calls(item, {"data"}) ||
                                (item.kind == ExprKind::variable && fields_.contains(&variable_of(item)));
        return is_untyped ? print(item, use) : call("xs:untypedAtomic", {print(item, Fate::value)});
    }
    if (&item == &expr)
        return std::nullopt;
    return calls(item, {"string-join"}) ? print(item, use) : call("string", {print(item, Fate::value)});
}

// The view's variables hold one node each.
bool ComposedPrinter::is_plain_path(const Expr& expr) const {
    const Expr* part = &expr;
    while (part->kind == ExprKind::step &&
           (part->as<Step>().axis == Axis::child || part->as<Step>().axis == Axis::attribute))
        part = part->operands[0];
    return is_in_view(*part) && (part->kind == ExprKind::variable || calls(*part, {"doc"}));
}

}  // namespace xq::mediator
