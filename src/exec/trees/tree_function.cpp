#include "exec/trees/tree_function.h"

#include <map>

#include "analysis/content.h"
#include "catalog/scans.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// Of "$variable/column"; otherwise null.
const Column* column_of(const Expr& expr, const Table& table) {
    if (expr.kind != ExprKind::step || expr.operands.size() != 1 || expr[0].kind != ExprKind::variable)
        return nullptr;
    const Step& step = expr.as<Step>();
    if (step.axis != Axis::child || step.test.kind != NodeKind::element || step.test.type ||
        !step.test.name.local)
        return nullptr;
    const auto column = std::ranges::find_if(
        table.columns, [&](const Column& each) { return step.test.name.matches(each.name); });
    return column == table.columns.end() || column->type->is_structured() ? nullptr : &*column;
}

class TreeRecogniser {
public:
    TreeRecogniser(TreeFunction& tree, const NodeTest& test)
        : tree_(tree), test_(test), row_(*tree.function->parameters[tree.row]) {
        scan_.detail =
            std::shared_ptr<const Operator>(std::make_shared<Scan>(*tree.view, Scan::Level::tuples));
        row_clause_.variables = {tree.function->parameters[tree.row]};
        contents_.learn_clause(row_clause_);
        contents_.learn(*tree.function->body.expr);
    }

    // Whether only its recursive calls may give an element that passes the test.
    bool is_tree_content(const Expr& expr) {
        check_stack();
        if (expr.kind == ExprKind::call && expr.as<Callee>().declared == tree_.function) {
            tree_.ways_down.insert(&expr);
            return !is_partial_application(expr) && is_child_row(expr[tree_.row]);
        }
        if (expr.kind == ExprKind::sequence || is_element_that_fails(expr, test_))
            return are_tree_content(expr, 0);
        if (expr.kind == ExprKind::conditional)
            return are_tree_content(expr, 1);
        if (expr.kind == ExprKind::flwor) {
            const std::size_t outer = conditions_.size();
            const bool is_tree = note_clauses(expr) && are_tree_content(expr, expr.operands.size() - 1);
            conditions_.resize(outer);
            return is_tree;
        }
        const Content content = contents_.of(expr);
        const auto has_none = [&](const ViewNode* node) {
            return follow(*node, Axis::descendant_or_self, test_).empty();
        };
        return content.is_only(Content::attributes | Content::text_nodes | Content::atomics |
                               Content::remarks) ||
               (content.nodes && std::ranges::all_of(*content.nodes, has_none));
    }

    bool are_tree_content(const Expr& parent, std::size_t first) {
        for (const Expr* part : std::span(parent.operands).subspan(first)) {
            if (!is_tree_content(*part))
                return false;
            if (tree_.ways_down.contains(part))
                tree_.ways_down.insert(&parent);
        }
        return true;
    }

private:
    // Takes note of which variables hold a row, and of what is true of the tuples.
    bool note_clauses(const Expr& flwor) {
        check_stack();
        for (const Expr* clause : std::span(flwor.operands).first(flwor.operands.size() - 1)) {
            const bool is_for = clause->kind == ExprKind::for_clause;
            if (clause->kind == ExprKind::group_clause || (is_for && clause->as<ForOptions>().allowing_empty))
                return false;
            if (clause->kind == ExprKind::where_clause)
                note_condition((*clause)[0]);
            if (!is_for && clause->kind != ExprKind::let_clause)
                continue;
            const Expr* value = clause->operands[0];
            while (is_for && value->kind == ExprKind::flwor && note_clauses(*value))
                value = value->operands.back();
            const Scan* scan = is_for ? tuple_scan(*value) : nullptr;
            if (scan && &scan->view == tree_.view)
                rows_[clause->variables[0]] = clause->variables[0];
            else if (const Variable* same = row_in(*value))
                rows_[clause->variables[0]] = same;
        }
        return true;
    }

    void note_condition(const Expr& condition) {
        check_stack();
        if (condition.kind == ExprKind::logical_and) {
            for (const Expr* part : condition.operands)
                note_condition(*part);
        } else if (is_equality(condition)) {
            conditions_.push_back(&condition);
        }
    }

    // The variable that first held the row.
    const Variable* row_in(const Expr& expr) const {
        const auto known = expr.kind == ExprKind::variable ? rows_.find(&variable_of(expr)) : rows_.end();
        return known == rows_.end() ? nullptr : known->second;
    }

    bool is_child_row(const Expr& argument) {
        const Table& table = tree_.view->table;
        const Variable* child = row_in(argument);
        for (const Expr* condition : conditions_) {
            for (const std::size_t side : {0, 1}) {
                const Expr& own = (*condition)[side];
                const Expr& other = (*condition)[1 - side];
                const Column* parent = column_of(own, table);
                if (child && parent && row_in(own[0]) == child && column_of(other, table) == table.key[0] &&
                    is_use_of(other[0], row_) && (!tree_.parent || tree_.parent == parent)) {
                    tree_.parent = parent;
                    return true;
                }
            }
        }
        return false;
    }

    TreeFunction& tree_;
    const NodeTest& test_;
    const Variable& row_;
    Expr scan_ = {ExprKind::planned};
    Expr row_clause_ = {ExprKind::for_clause, {}, {&scan_}, {}, ForOptions{}};
    BudgetLog untold_;
    ContentAnalysis contents_{untold_};
    std::map<const Variable*, const Variable*> rows_;
    std::vector<const Expr*> conditions_;
};

// The parameter whose key is all the value of the attribute.
std::optional<std::size_t> keyed_parameter(const FunctionDeclaration& function, const Table& table,
                                           const NodeTest& test) {
    for (const Expr* part : function.body.expr->operands) {
        const QName* name = part->kind == ExprKind::attribute ? &part->as<Construction>().name : nullptr;
        if (!name || !*name || !test.name.matches(*name) || part->operands.size() != 1 ||
            column_of((*part)[0], table) != table.key[0])
            continue;
        const auto parameter = std::ranges::find(function.parameters, &variable_of((*part)[0][0]));
        if (parameter != function.parameters.end())
            return parameter - function.parameters.begin();
    }
    return std::nullopt;
}

}  // namespace

bool is_equality(const Expr& expr) {
    return (expr.kind == ExprKind::general_compare || expr.kind == ExprKind::value_compare) &&
           expr.as<Comparison>() == Comparison::eq;
}

bool is_element_that_fails(const Expr& expr, const NodeTest& test) {
    const QName* name = expr.kind == ExprKind::element ? &expr.as<Construction>().name : nullptr;
    return name && *name && !test.name.matches(*name);
}

std::optional<TreeFunction> as_tree_function(FunctionDeclaration& function, BaseView& view,
                                             const NodeTest& element, const NodeTest& attribute) {
    const Expr* body = function.body.expr;
    if (!body || body->kind != ExprKind::element || !body->as<Construction>().name || !view.table.is_local ||
        view.table.key.size() != 1)
        return std::nullopt;
    const std::optional<std::size_t> row = keyed_parameter(function, view.table, attribute);
    if (!row)
        return std::nullopt;
    TreeFunction tree = {.function = &function, .row = *row, .view = &view};
    if (!TreeRecogniser(tree, element).are_tree_content(*body, 0) || !tree.parent)
        return std::nullopt;
    return tree;
}

}  // namespace xq
