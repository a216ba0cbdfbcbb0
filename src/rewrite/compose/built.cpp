// Where a path cannot be followed into constructors, the few nodes that it needs are built, and the evaluator
// follows it in those.
#include "catalog/scans.h"
#include "eval/traits.h"
#include "rewrite/compose/composer.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"

namespace xq {
namespace {

bool is_sideways(const Expr& expr) {
    return expr.kind == ExprKind::step && (expr.as<Step>().axis == Axis::following_sibling ||
                                           expr.as<Step>().axis == Axis::preceding_sibling);
}

bool leaves_node(const Expr& part) {
    return part.kind == ExprKind::step ? part.as<Step>().axis > Axis::descendant_or_self
                                       : part.kind == ExprKind::root || may_climb(part);
}

// The use of a global at that place, unless it may be evaluated more than once.
const Expr* single_use_at(const Expr& expr, std::uint32_t origin) {
    check_stack();
    if (expr.kind == ExprKind::variable && variable_of(expr).is_global && expr.location.offset == origin)
        return &expr;
    for (std::size_t index = 0; index < expr.operands.size(); ++index) {
        if (const Expr* use = is_repeated(expr, index) ? nullptr : single_use_at(expr[index], origin))
            return use;
    }
    return nullptr;
}

// Whether it may look at anything around the nodes that it is given.
bool may_look_around(const Expr& expr) {
    return any_expr(expr, leaves_node) || may_construct(expr);
}

// How far below the focus its nodes lie at least, if that lies so deep in a built node. Nothing if they, or
// what is asked of them, may lie outside that node.
std::optional<int> least_depth(const Expr& path, int focus_depth) {
    check_stack();
    if (path.kind == ExprKind::context_item)
        return focus_depth;
    if (path.kind == ExprKind::sequence || path.kind == ExprKind::node_union ||
        path.kind == ExprKind::node_intersect || path.kind == ExprKind::node_except) {
        std::optional<int> least = focus_depth + 1;
        for (const Expr* part : path.operands)
            least = std::min(least, least_depth(*part, focus_depth));
        return least;
    }
    const bool is_step = path.kind == ExprKind::step;
    const std::optional<int> input = is_step || path.kind == ExprKind::path || path.kind == ExprKind::filter
                                         ? least_depth(path[0], focus_depth)
                                         : std::nullopt;
    if (input && path.kind == ExprKind::path)
        return least_depth(path[1], *input);
    const auto looks_around = [](const Expr* predicate) { return may_look_around(*predicate); };
    if (!input || std::any_of(path.operands.begin() + 1, path.operands.end(), looks_around))
        return std::nullopt;
    const Axis axis = is_step ? path.as<Step>().axis : Axis::self;
    if (is_step && path.as<Step>().may_skip_root)
        return std::nullopt;
    if (axis == Axis::self || axis == Axis::descendant_or_self || (is_sideways(path) && *input > 0))
        return input;
    return axis < Axis::descendant_or_self ? std::optional(*input + 1) : std::nullopt;
}

}  // namespace

bool has_one_way_in(Module& module, std::uint32_t origin) {
    const Expr* use = single_use_at(*module.main.expr, origin);
    const auto is_other_way = [&](const Expr& part) {
        return leaves_node(part) || operator_of<NamedDocument>(part) ||
               (&part != use && is_use_of(part, variable_of(*use)));
    };
    return use && std::ranges::none_of(reachable_bodies(module),
                                       [&](const Body* body) { return any_expr(*body->expr, is_other_way); });
}

// New nodes are in the order in which they are made, so they do for the view's own.
std::optional<Nodes> Composer::built_path(const Expr& path) {
    const Expr* start = &path;
    while (start->kind == ExprKind::step || start->kind == ExprKind::filter)
        start = start->operands[0];
    if (is_in_built_path_ || start == &path || start->kind != ExprKind::variable ||
        !fallbacks_.built_at_path.contains(start->location.offset) ||
        fallbacks_.left_alone.contains(start->location.offset))
        return std::nullopt;
    is_in_built_path_ = true;
    const Nodes nodes = visit(path);
    is_in_built_path_ = false;
    if (!nodes.is_in_order || nodes.may_nest() || std::ranges::any_of(nodes.leaves(), &Unbuilt::is_copy))
        give_up(nodes);
    return Nodes{.kind = Nodes::Kind::plain, .expr = emit(nodes, Use::copy)};
}

bool Composer::takes_copies(const Expr& call, std::size_t index, const Nodes& argument) const {
    const FunctionDeclaration* function =
        call.kind == ExprKind::call && !is_partial_application(call) ? call.as<Callee>().declared : nullptr;
    const auto need =
        function ? fallbacks_.parameters.find(function->parameters[index]) : fallbacks_.parameters.end();
    if (need == fallbacks_.parameters.end() || argument.leaves().empty())
        return false;
    const std::optional<SequenceType>& type = function->parameters[index]->type;
    const bool is_one = (type && !type->allows_many()) || (argument.only() && argument.only()->is_single);
    return need->second == Need::copies || (need->second == Need::ordered && is_one);
}

// What the expression gives: nodes of the same view, each built without its surroundings.
Nodes Composer::copies_of(const Unbuilt& like, Expr* maker, bool is_single) {
    Nodes result = Nodes::leaf(add({maker, nullptr, like.origin, true, true, is_single}));
    result.is_in_order = is_single;
    return result;
}

// N[P], where the positions count through nodes of several constructors.
Nodes Composer::filter_built(const Nodes& input, const Expr& predicate) {
    const Unbuilt& like = *input.leaves()[0];
    const ExprBuilder make(module_, predicate);
    Expr* filtered = make.make(ExprKind::filter, {emit(input, Use::copy), copy(predicate)});
    const Unbuilt* const outer =
        std::exchange(focus_, &copy_in(like, make.make(ExprKind::context_item), true));
    filtered->operands[1] = rewrite((*filtered)[1], operand_use(*filtered, 1, Use::nodes));
    focus_ = outer;
    Unbuilt result = *copies_of(like, filtered).node;
    result.may_nest = input.may_nest();
    return Nodes::leaf(add(result));
}

// N/E, where E stays inside each of the nodes. To build one that no loop leads to would be to build the view,
// and perhaps many times.
Nodes Composer::follow_in_built(const Nodes& input, const Expr& path) {
    const std::vector<const Unbuilt*> leaves = input.leaves();
    const bool is_part_of_view = input.has_loop() || std::ranges::all_of(leaves, [&](const Unbuilt* node) {
                                     while (node && !node->is_copy && !looped_.contains(node))
                                         node = node->parent;
                                     return node != nullptr;
                                 });
    if (!least_depth(path, 0) || !input.is_in_order || input.may_nest() || !is_part_of_view)
        give_up(input);
    Nodes result = input.map([&](const Nodes& end) {
        std::vector<Expr*> clauses;
        Expr* built = build(each(*end.node, clauses));
        Expr* taken = ExprBuilder(module_, path).make(ExprKind::path, {built, copy(path)});
        Unbuilt found = copy_in(*end.node, rewrite_around(*taken, built), false);
        found.may_nest = any_expr(path, [](const Expr& part) {
            return part.kind == ExprKind::sequence || part.kind == ExprKind::node_union ||
                   (part.kind == ExprKind::step && part.as<Step>().axis != Axis::child && !is_sideways(part));
        });
        return Nodes::loop(std::move(clauses), Nodes::leaf(add(found)));
    });
    result.is_in_order = true;
    result.is_fresh = false;
    return result;
}

// N/a/following-sibling::b  =  N/(a/following-sibling::b)
std::optional<Nodes> Composer::step_sideways(const Expr& step) {
    if (!is_sideways(step))
        return std::nullopt;
    Expr* path = module_.add_expr(step);
    for (Expr* first = path; (*first)[0].kind == ExprKind::step;) {
        first = first->operands[0] = module_.add_expr((*first)[0]);
        Expr* origin =
            std::exchange(first->operands[0], ExprBuilder(module_, step).make(ExprKind::context_item));
        if (least_depth(*path, 0)) {
            const Nodes input = visit_input(*origin);
            if (input.kind != Nodes::Kind::plain)
                return follow_in_built(input, *path);
            first->operands[0] = origin;
            return Nodes::plain(rewrite_steps(*path, *first, input.expr));
        }
        first->operands[0] = origin;
    }
    return std::nullopt;
}

// A chain of steps as it is, but for its predicates and the input of the first.
Expr* Composer::rewrite_steps(const Expr& last, const Expr& first, Expr* input) {
    check_stack();
    return rewrite_around(last, &last == &first ? input : rewrite_steps(last[0], first, input));
}

}  // namespace xq
