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

DownwardStep any_child() {
    return {Axis::child, {{NodeKind::element}}};
}

bool are_documents(const Content& content) {
    return content.nodes->size() == 1 && content.nodes->front()->kind == NodeKind::document;
}

}  // namespace

// Nothing unless they are stored nodes that SQL can find.
std::optional<Content> Normalizer::stored_content(const Expr& expr) const {
    Content content = content_.of(expr);
    return content.is_in_rows ? std::optional(std::move(content)) : std::nullopt;
}

std::optional<Content> Normalizer::stored_step(const Content& input, const DownwardStep& step) const {
    Content content = take_step(input, step, budgets_);
    return content.is_in_rows ? std::optional(std::move(content)) : std::nullopt;
}

// Where all root elements agree, settles whether the step after document() starts from them.
void Normalizer::settle_root(Expr& step, const Content& input) {
    const std::optional<Content> roots =
        are_documents(input) ? stored_step(input, any_child()) : std::nullopt;
    if (!roots)
        return;
    NodeTest& test = step.as<Step>().test;
    const auto is_named = [&](const ViewNode* root) {
        return !test.name.local || equal_ignoring_case(*test.name.local, root->name.local());
    };
    const auto matches = [&](const ViewNode* root) { return root->may_match(test); };
    if (std::none_of(roots->nodes->begin(), roots->nodes->end(), is_named)) {
        step.operands[0] =
            ExprBuilder(module_, step).step(step.operands[0], Axis::child, {NodeKind::element});
        step.as<Step>().may_skip_root = false;
    } else if (std::all_of(roots->nodes->begin(), roots->nodes->end(), matches)) {
        step.as<Step>().may_skip_root = false;
    }
}

// N/step[P]  =  (N/step)[P]
// where N is one node, or P asks for no position. After "//", positions count within each parent.
Expr* Normalizer::rewrite_stored_step(Expr* expr) {
    std::optional<Content> input = is_descendant_shorthand(*expr) || is_sorting_step(*expr)
                                       ? std::nullopt
                                       : stored_content(*input_of(*expr));
    if (input && expr->kind == ExprKind::step && expr->as<Step>().may_skip_root) {
        settle_root(*expr, *input);
        input = stored_content(*input_of(*expr));
    }
    if (!input)
        return nullptr;
    const std::optional<PathStep> step = path_step(*expr);
    if (!step)
        return expr->kind == ExprKind::path ? rewrite_stored_path(expr, *input) : nullptr;

    const std::optional<Content> result =
        step->input == input_of(*expr) ? stored_step(*input, step->step) : std::nullopt;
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
bool Normalizer::search_by_record(Expr& expr, const PathStep& step, const Content& input) {
    if (expr.kind != ExprKind::step || !are_documents(input) || !step.step.is_deep() ||
        step.step.tests[0].kind != NodeKind::element || step.input != input_of(expr))
        return false;
    const std::optional<Content> roots = stored_step(input, any_child());
    if (!roots || !stored_step(*roots, any_child()) ||
        std::any_of(roots->nodes->begin(), roots->nodes->end(),
                    [&](const ViewNode* root) { return root->may_match(step.step.tests[0]); }))
        return false;
    const ExprBuilder build(module_, expr);
    expr.operands[0] = build.step(build.step(input_of(expr), Axis::child, {NodeKind::element}), Axis::child,
                                  {NodeKind::element});
    expr.as<Step>().axis = Axis::descendant_or_self;
    return true;
}

// N/E  =  N ! E, where E gives no nodes
Expr* Normalizer::rewrite_stored_path(Expr* path, const Content& input) {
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
Expr* Normalizer::loop_over_stored(Expr* path, const Content& input) {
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
