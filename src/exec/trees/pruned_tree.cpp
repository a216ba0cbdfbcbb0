#include "exec/trees/pruned_tree.h"

#include "catalog/scans.h"
#include "rewrite/expr_builder.h"
#include "syntax/namespaces.h"
#include "syntax/walk.h"

namespace xq {
namespace {

// Its first operand gives some keys. The second gives further ones from those in its variable, and is
// evaluated until it gives no new one.
struct Closure final : Operator {
    Sequence evaluate(const Expr& expr, Frame& frame, const Focus& focus) const override {
        try {
            return all_keys(expr, frame, focus);
        } catch (const Error&) {
            return Atomic::boolean(true);
        }
    }

    static Sequence all_keys(const Expr& expr, Frame& frame, const Focus& focus) {
        // Each row of the pruned tree is compared with all of them.
        constexpr std::size_t most_keys = 1000;
        std::set<std::string> seen;
        Sequence all;
        for (Sequence level = xq::evaluate(expr[0], frame, focus);;) {
            Sequence added;
            for (const Item& key : level) {
                if (!seen.insert(key.atomic().to_string()).second)
                    continue;
                added.push_back(key);
                all.push_back(key);
                if (all.size() > most_keys)
                    return Atomic::boolean(true);
            }
            if (added.empty())
                return all;
            frame[*expr.variables[0]] = std::move(added);
            level = xq::evaluate(expr[1], frame, focus);
        }
    }
};

class TreePruner {
public:
    TreePruner(Module& module, const TreeFunction& tree, const Expr& comparison)
        : module_(module), tree_(tree), comparison_(comparison), build_(module, comparison) {}

    FunctionDeclaration* make_above() {
        FunctionDeclaration& function = new_function();
        Variable& value = add_parameter(function);
        Variable& keys = build_.variable(function.body);
        Variable& found = build_.variable(function.body);
        Variable& parent = build_.variable(function.body);
        function.body.expr = build_.planned(
            std::make_shared<Closure>(),
            {parents_of(found, matches(found, value)), parents_of(parent, is_among(parent, keys))});
        function.body.expr->variables = {&keys};
        return &function;
    }

    FunctionDeclaration* make_pruned(FunctionDeclaration& original) {
        pruned_ = &new_function();
        Renaming renaming;
        std::vector<Expr*> arguments;
        for (const Variable* parameter : original.parameters) {
            Variable& own = copy_variable(module_, pruned_->body, *parameter);
            pruned_->parameters.push_back(renaming[parameter] = &own);
            arguments.push_back(build_.use(own));
        }
        Variable& row = *pruned_->parameters[tree_.row];
        Variable& value = add_parameter(*pruned_);
        Variable& above = add_parameter(*pruned_);

        Expr* ways = copy_expr(module_, pruned_->body, *original.body.expr, renaming);
        keep_ways_down(*original.body.expr, ways, value, above);
        const SequenceType truth = {ItemKind::atomic, Occurrence::exactly_one, AtomicType::boolean};
        Expr* is_whole = build_.make(
            ExprKind::logical_or,
            {build_.make(ExprKind::instance_of, {build_.use(above)}, truth), matches(row, value)});
        pruned_->body.expr =
            build_.make(ExprKind::conditional,
                        {is_whole, call_of(module_, comparison_, original, std::move(arguments)),
                         build_.make(ExprKind::conditional, {is_among(row, above), ways, nothing()})});
        return pruned_;
    }

private:
    FunctionDeclaration& new_function() {
        FunctionDeclaration& function = *module_.add_function();
        function.name = tree_.function->name;
        function.location = tree_.function->location;
        return function;
    }

    Variable& add_parameter(FunctionDeclaration& function) const {
        return *function.parameters.emplace_back(&build_.variable(function.body));
    }

    Expr* nothing() const { return build_.make(ExprKind::sequence); }

    Expr* column(Variable& row, const Column& column) const {
        return build_.step(build_.use(row), Axis::child,
                           {NodeKind::element, {"", std::string(column.name.local())}});
    }

    // The comparison, with the attribute's value in the place of the attribute.
    Expr* matches(Variable& row, Variable& value) const {
        Expr* text = build_.call("string", {column(row, *tree_.view->table.key[0])});
        const CastTarget untyped = {QName(xs_namespace, "xs", "untypedAtomic"), AtomicType::untyped_atomic};
        return build_.make(comparison_.kind,
                           {build_.make(ExprKind::cast, {text}, untyped), build_.use(value)}, Comparison::eq);
    }

    Expr* is_among(Variable& row, Variable& keys) const {
        return build_.make(ExprKind::general_compare,
                           {column(row, *tree_.view->table.key[0]), build_.use(keys)}, Comparison::eq);
    }

    Expr* parents_of(Variable& row, Expr* condition) const {
        Expr* rows = build_.planned(std::make_shared<Scan>(*tree_.view, Scan::Level::tuples));
        return build_.flwor({build_.for_clause(row, rows), build_.where_clause(condition)},
                            build_.call("data", {column(row, *tree_.parent)}));
    }

    void keep_ways_down(const Expr& original, Expr*& copy, Variable& value, Variable& above) const {
        check_stack();
        if (!tree_.ways_down.contains(&original)) {
            copy = nothing();
        } else if (original.kind == ExprKind::call) {
            std::vector<Expr*> arguments = copy->operands;
            arguments.insert(arguments.end(), {build_.use(value), build_.use(above)});
            copy = call_of(module_, original, *pruned_, std::move(arguments));
        } else {
            const std::size_t first = original.kind == ExprKind::flwor         ? original.operands.size() - 1
                                      : original.kind == ExprKind::conditional ? 1
                                                                               : 0;
            for (std::size_t index = first; index < original.operands.size(); ++index)
                keep_ways_down(original[index], copy->operands[index], value, above);
        }
    }

    Module& module_;
    const TreeFunction& tree_;
    const Expr& comparison_;
    const ExprBuilder build_;
    FunctionDeclaration* pruned_ = nullptr;
};

}  // namespace

PrunedTree prune_tree(Module& module, const TreeFunction& tree, const Expr& comparison) {
    TreePruner pruner(module, tree, comparison);
    return {pruner.make_above(), pruner.make_pruned(*tree.function)};
}

Expr* call_of(Module& module, const Expr& origin, FunctionDeclaration& function,
              std::vector<Expr*> arguments) {
    const Callee callee = {
        .name = function.name, .arity = static_cast<std::uint32_t>(arguments.size()), .declared = &function};
    return ExprBuilder(module, origin).make(ExprKind::call, std::move(arguments), callee);
}

}  // namespace xq
