// The rules for paths over collections. A path without predicates goes to the translator as it is; at each
// predicate, and where the path table ends, it becomes a loop.
#include "rewrite/focus.h"
#include "rewrite/normalizer.h"
#include "syntax/walk.h"
#include "xdm/ascii.h"

namespace xq {
namespace {

// It gives only nodes at or inside the context node.
bool goes_down(const Expr& expr) {
    check_stack();
    const auto all_go_down = [&] {
        return std::all_of(expr.operands.begin(), expr.operands.end(),
                           [](const Expr* part) { return goes_down(*part); });
    };
    switch (expr.kind) {
    case ExprKind::context_item:
        return true;
    case ExprKind::step:
        return expr.as<Step>().axis <= Axis::descendant_or_self && goes_down(expr[0]);
    case ExprKind::filter:
        return goes_down(expr[0]);
    case ExprKind::path:
    case ExprKind::sequence:
    case ExprKind::node_union:
    case ExprKind::node_intersect:
    case ExprKind::node_except:
        return all_go_down();
    default:
        return false;
    }
}

bool is_plain_path(const Expr& expr) {
    const Expr& start = path_start(expr);
    return start.kind == ExprKind::variable || operator_of<StoredScan>(start);
}

Expr*& input_of(Expr& step) {
    return is_descendant_shorthand(step[0]) ? step.operands[0]->operands[0] : step.operands[0];
}

StoredStep any_child() {
    return {Axis::child, {{NodeKind::element}}};
}

bool are_documents(const StoredShape& shape) {
    return shape.paths.size() == 1 && shape.paths[0]->kind == NodeKind::document;
}

}  // namespace

std::optional<StoredShape> Normalizer::stored_shape(const Expr& expr) const {
    check_stack();
    if (const auto* scan = operator_of<StoredScan>(expr))
        return StoredShape{.paths = {scan->view.collection.documents().top},
                           .is_single = scan->document.has_value()};
    if (expr.kind == ExprKind::variable) {
        const auto known = stored_.find(&variable_of(expr));
        return known == stored_.end() ? std::nullopt : std::optional(known->second);
    }
    if (expr.kind == ExprKind::flwor)
        return stored_flwor_shape(expr);
    if (expr.kind == ExprKind::filter)
        return stored_shape(expr[0]);
    const std::optional<PathStep> step = path_step(expr);
    std::optional<StoredShape> input = step ? stored_shape(*step->input) : std::nullopt;
    if (!input || !is_sorting_step(expr))
        return input ? follow_shape(*input, step->step, budgets_) : std::nullopt;
    input->is_ordered = true;
    input->is_flat |= !may_nest(input->paths);
    return input;
}

// Loops keep document order while each looks inside the node of the one before, and those do not nest.
std::optional<StoredShape> Normalizer::stored_flwor_shape(const Expr& flwor) const {
    std::optional<StoredShape> result = stored_shape(*flwor.operands.back());
    if (!result)
        return std::nullopt;
    const Variable* innermost = nullptr;
    const Variable* root = result->root;
    bool is_ordered = true;
    bool is_flat = true;
    for (const Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
        if (clause->kind == ExprKind::where_clause || clause->kind == ExprKind::let_clause)
            continue;
        const auto domain = clause->kind == ExprKind::for_clause ? stored_shape((*clause)[0]) : std::nullopt;
        is_ordered &= domain && domain->is_ordered && is_flat && (!innermost || domain->root == innermost);
        is_flat = domain && domain->is_flat;
        result->is_single = false;
        if (domain && !innermost)
            root = domain->root;
        if (domain)
            innermost = clause->variables[0];
    }
    if (innermost)
        is_ordered &= result->root == innermost && (is_flat || is_use_of(*flwor.operands.back(), *innermost));
    result->root = root;
    result->is_ordered &= is_ordered;
    result->is_flat &= result->is_ordered && is_flat;
    return result;
}

void Normalizer::note_stored_variable(const Expr& clause) {
    std::optional<StoredShape> shape = stored_shape(clause[0]);
    const Variable* variable = clause.variables[0];
    if (shape && clause.kind == ExprKind::for_clause)
        stored_[variable] = {.paths = shape->paths, .is_text_node = shape->is_text_node, .root = variable};
    else if (shape && shape->stays_in_row())
        stored_[variable] = std::move(*shape);
}

// Where all root elements agree, settles whether the step after document() starts from them.
void Normalizer::settle_root(Expr& step, const StoredShape& input) {
    const std::optional<StoredShape> roots =
        are_documents(input) ? follow_shape(input, any_child(), budgets_) : std::nullopt;
    if (!roots)
        return;
    NodeTest& test = step.as<Step>().test;
    const auto is_named = [&](const StoredPath* root) {
        return !test.name.local || equal_ignoring_case(*test.name.local, root->name.local());
    };
    const auto matches = [&](const StoredPath* root) {
        return StoredStep{Axis::child, {test}}.matches(*root);
    };
    if (std::none_of(roots->paths.begin(), roots->paths.end(), is_named)) {
        step.operands[0] =
            ExprBuilder(module_, step).step(step.operands[0], Axis::child, {NodeKind::element});
        step.as<Step>().may_skip_root = false;
    } else if (std::all_of(roots->paths.begin(), roots->paths.end(), matches)) {
        step.as<Step>().may_skip_root = false;
    }
}

// N/step[P]  =  (N/step)[P]
// where N is one node, or P asks for no position. After "//", positions count within each parent.
Expr* Normalizer::rewrite_stored_step(Expr* expr) {
    std::optional<StoredShape> input = is_descendant_shorthand(*expr) || is_sorting_step(*expr)
                                           ? std::nullopt
                                           : stored_shape(*input_of(*expr));
    if (input && expr->kind == ExprKind::step && expr->as<Step>().may_skip_root) {
        settle_root(*expr, *input);
        input = stored_shape(*input_of(*expr));
    }
    if (!input)
        return nullptr;
    const std::optional<PathStep> step = path_step(*expr);
    if (!step)
        return expr->kind == ExprKind::path ? rewrite_stored_path(expr, *input) : nullptr;

    const std::optional<StoredShape> result =
        step->input == input_of(*expr) ? follow_shape(*input, step->step, budgets_) : std::nullopt;
    const bool counts = std::any_of(step->predicates.begin(), step->predicates.end(),
                                    [](const Expr* predicate) { return is_positional(*predicate); });
    const bool counts_alike = input->is_single && !step->step.starts_at_any_depth;
    if (result && is_plain_path(*step->input) && (!counts || counts_alike)) {
        if (step->predicates.empty())
            return nullptr;
        const std::vector<Expr*> predicates(step->predicates.begin(), step->predicates.end());
        expr->operands.resize(1);
        for (Expr* predicate : predicates) {
            const bool takes_first = predicate->kind == ExprKind::literal &&
                                     predicate->as<Atomic>().type() == AtomicType::integer &&
                                     predicate->as<Atomic>().as_int64() == 1;
            if (!takes_first || !result->is_single)
                expr = ExprBuilder(module_, *predicate).make(ExprKind::filter, {expr, predicate});
        }
        return visit(expr);
    }
    if (!result && !counts && search_by_record(*expr, *step, *input))
        return visit(expr);
    return input->is_single && is_plain_path(*step->input) ? nullptr : loop_over_stored(expr, *input);
}

// doc//t  =  doc/*/*/descendant-or-self::t, where no root element is a t
// The evaluator then searches one child of the root at a time, and not the whole document.
bool Normalizer::search_by_record(Expr& expr, const PathStep& step, const StoredShape& input) {
    if (expr.kind != ExprKind::step || !are_documents(input) || !step.step.is_deep() ||
        step.step.tests[0].kind != NodeKind::element || step.input != input_of(expr))
        return false;
    const std::optional<StoredShape> roots = follow_shape(input, any_child(), budgets_);
    if (!roots || !follow_shape(*roots, any_child(), budgets_) ||
        std::any_of(roots->paths.begin(), roots->paths.end(),
                    [&](const StoredPath* root) { return step.step.matches(*root); }))
        return false;
    const ExprBuilder build(module_, expr);
    expr.operands[0] = build.step(build.step(input_of(expr), Axis::child, {NodeKind::element}), Axis::child,
                                  {NodeKind::element});
    expr.as<Step>().axis = Axis::descendant_or_self;
    return true;
}

// N/E  =  N ! E, where E gives no nodes
Expr* Normalizer::rewrite_stored_path(Expr* path, const StoredShape& input) {
    const Expr& right = (*path)[1];
    if (input.stays_in_row() || uses_position(right) || hides_focus(right) ||
        is_descendant_shorthand((*path)[0]))
        return nullptr;
    if (needs_no_sorting(right))
        return rewrite_map(path);
    return goes_down(right) ? loop_over_stored(path, input) : nullptr;
}

// N/E  =  for $node in N return $node/E
// where E goes down; put in document order, unless the nodes of N are in order and do not nest.
Expr* Normalizer::loop_over_stored(Expr* path, const StoredShape& input) {
    const ExprBuilder build(module_, *path);
    Variable& node = build.variable(*body_);
    Expr* domain = input_of(*path);
    if (is_descendant_shorthand((*path)[0]))
        path->operands[0] = module_.add_expr((*path)[0]);
    input_of(*path) = build.use(node);
    Expr* loop = visit(build.flwor({build.for_clause(node, domain)}, path));
    return input.is_ordered && input.is_flat ? loop : build.step(loop, Axis::self);
}

}  // namespace xq
