// An abstract interpretation: each expression is "evaluated" to the view nodes that its items may stand for.
// Variables and function results only ever grow, so repeating it reaches a fixed point through recursion.
#include "analysis/path_analysis.h"

#include <algorithm>
#include <set>

#include "analysis/name_check.h"
#include "analysis/shape.h"
#include "eval/builtin.h"
#include "eval/traits.h"
#include "syntax/walk.h"
#include "xdm/host.h"

namespace xq {
namespace {

bool is_downward(Axis axis) {
    return axis <= Axis::descendant_or_self;
}

class PathAnalysis {
public:
    PathAnalysis(Module& module, const Links& links, const SealedTrees& sealed, BaseViews& views,
                 ConstructedNodes& constructed)
        : module_(module), links_(links), sealed_(sealed), views_(views), constructed_(constructed) {
        for (const auto& [view, document] : links.views)
            view_documents_.insert(document);
    }

    const ViewNode* run() {
        do {
            grew_ = false;
            visit_module();
        } while (grew_);
        is_last_pass_ = true;
        visit_module();

        for (BaseView& view : views_) {
            if (escaped_nodes_climb_ && escaped_.contains(&view)) {
                view.leaves_rows = true;
                view.read_all();
            }
            // A name computed at run time may be this one, and must then find the same numbered rows.
            if (has_computed_names() && view.table.needs_numbering) {
                view.read_all();
                ++view.mentions;
            }
        }
        const bool gives_document = module_.main.expr && module_.main.expr->kind == ExprKind::document;
        return gives_document ? result_.nodes[0] : nullptr;
    }

private:
    bool has_computed_names() const {
        return std::any_of(links_.computed.begin(), links_.computed.end(),
                           [](const Expr* call) { return !calls(*call, {"doc-available"}); });
    }

    void visit_module() {
        is_visited_.assign(module_.globals.size(), false);
        context_.add(foreign_shape());
        if (const auto& declared = module_.context_item; declared && declared->value.expr)
            grew_ |= context_.add(visit(*declared->value.expr, {}));
        for (const VariableDeclaration& global : module_.globals)
            visit_global(*global.variable);
        if (module_.main.expr)
            read_content(result_ = visit(*module_.main.expr, context_));
        for (FunctionDeclaration* function : module_.functions) {
            if (function->body.expr)
                grew_ |=
                    results_[function].add(convert(visit(*function->body.expr, {}), function->result_type));
        }
    }

    // Once in a pass, and before its first use, or each of a stack of views would take a pass of its own.
    void visit_global(const Variable& variable) {
        if (is_visited_[variable.slot])
            return;
        is_visited_[variable.slot] = true;
        const VariableDeclaration& global = module_.globals[variable.slot];
        Shape value = global.value.expr ? visit(*global.value.expr, context_) : Shape{};
        value.has_local &= !view_documents_.contains(&variable);
        value.has_foreign |= global.is_external;
        bind(variable, value);
    }

    void bind(const Variable& variable, const Shape& shape) { grew_ |= variables_[&variable].add(shape); }

    void read_content(const Shape& shape) {
        for (const ViewNode* node : shape.nodes) {
            if (BaseView* view = views_.owner(*node); view && !node->column)
                view->read_all();
        }
    }

    Shape escape(const Shape& shape) {
        read_content(shape);
        for (const ViewNode* node : shape.nodes)
            escaped_.insert(views_.owner(*node));
        return escaped_shape();
    }

    void climb(const Shape& shape) {
        escaped_nodes_climb_ |= shape.has_escaped;
        for (const ViewNode* node : shape.nodes) {
            if (BaseView* view = views_.owner(*node))
                view->leaves_rows = true;
        }
    }

    Shape convert(Shape shape, const std::optional<SequenceType>& type) {
        if (!type || type->kind != ItemKind::atomic)
            return shape;
        read_content(shape);
        return {};
    }

    Shape visit_all(Expr& expr, const Shape& focus, std::size_t first = 0) {
        Shape shape;
        for (std::size_t index = first; index < expr.operands.size(); ++index)
            shape.add(visit(*expr.operands[index], focus));
        return shape;
    }

    Shape visit(Expr& expr, const Shape& focus) {
        check_stack();
        switch (expr.kind) {
        case ExprKind::variable:
            // The last pass raises the errors, in the order of the declarations.
            if (variable_of(expr).is_global && !is_last_pass_)
                visit_global(variable_of(expr));
            return variables_[&variable_of(expr)];
        case ExprKind::context_item:
            return focus;
        case ExprKind::sequence:
        case ExprKind::node_union:
        case ExprKind::node_intersect:
        case ExprKind::node_except:
        case ExprKind::treat:
        case ExprKind::try_catch:
        case ExprKind::copy_modify:
        case ExprKind::flwor:  // its clauses give nothing
            return visit_all(expr, focus);
        case ExprKind::logical_and:
        case ExprKind::logical_or:
        case ExprKind::node_compare:
        case ExprKind::instance_of:
        case ExprKind::where_clause:
            visit_all(expr, focus);
            return {};
        case ExprKind::conditional:
            visit(*expr.operands[0], focus);
            return visit_all(expr, focus, 1);
        case ExprKind::root:
            return visit_root(expr, focus);
        case ExprKind::step:
            return visit_step(expr, focus, true);
        case ExprKind::path:
        case ExprKind::simple_map:
            return visit(*expr.operands[1], visit(*expr.operands[0], focus));
        case ExprKind::filter: {
            Shape input = visit(*expr.operands[0], focus);
            visit(*expr.operands[1], input);
            return input;
        }
        case ExprKind::for_clause:
        case ExprKind::let_clause:
        case ExprKind::window_clause:
        case ExprKind::some:
        case ExprKind::every:
            visit_binding(expr, focus);
            return {};
        case ExprKind::copy_clause:
            read_content(visit_all(expr, focus));
            bind(*expr.variables[0], foreign_shape());
            return {};
        case ExprKind::group_clause:
            visit_group(expr, focus);
            return {};
        case ExprKind::switch_on:
            read_content(visit(*expr.operands[0], focus));
            return visit_all(expr, focus, 1);
        case ExprKind::switch_case:
            for (std::size_t index = 0; index + 1 < expr.operands.size(); ++index)
                read_content(visit(*expr.operands[index], focus));
            return visit(*expr.operands.back(), focus);
        case ExprKind::typeswitch:
            return visit_typeswitch(expr, focus);
        case ExprKind::catch_clause:
            for (const Variable* variable : expr.variables)
                bind(*variable, escaped_shape());
            return visit_all(expr, focus);
        case ExprKind::call:
            return visit_call(expr, focus);
        case ExprKind::function_ref:
            return visit_function_ref(expr, focus);
        case ExprKind::inline_function:
            return visit_inline_function(expr, focus);
        case ExprKind::dynamic_call:
        case ExprKind::lookup:
        case ExprKind::map:
        case ExprKind::square_array:
        case ExprKind::curly_array:
            return escape(visit_all(expr, focus));
        default: {  // atomizes or copies its operands
            const Shape operands = visit_all(expr, focus);
            read_content(operands);
            return is_constructor(expr) ? construct(expr, operands) : Shape{};
        }
        }
    }

    Shape construct(const Expr& constructor, const Shape& content) {
        const auto* construction = std::get_if<Construction>(&constructor.detail);
        const bool has_name = construction && constructor.kind != ExprKind::namespace_node;
        std::optional<QName> name = has_name ? construction->name : QName();
        if (has_name && !*name)
            name.reset();
        ViewNode& node = constructed_.of(&constructor, constructed_kind(constructor), name);
        if (!node.is_open && (node.kind == NodeKind::element || node.kind == NodeKind::document)) {
            for (const ViewNode* child : content.nodes)
                grew_ |= constructed_.add_content(node, *child);
            grew_ |= content.has_foreign && constructed_.add_unknown_content(node);
        }
        return {.nodes = {&node}, .has_local = true};
    }

    Shape visit_root(Expr& expr, const Shape& focus) {
        Shape input = visit_all(expr, focus);
        climb(input);
        Shape roots = input;
        roots.nodes.clear();
        for (const ViewNode* node : input.nodes) {
            for (const ViewNode* root : follow(*node, Axis::ancestor_or_self, {NodeKind::document}))
                roots.add(root);
        }
        return roots;
    }

    void visit_binding(Expr& expr, const Shape& focus) {
        const Shape value = visit(*expr.operands[0], focus);
        const auto* window = std::get_if<WindowOptions>(&expr.detail);
        bind(*expr.variables[0], value);
        for (std::size_t index = 1; window && index < expr.variables.size(); ++index) {
            if (index != window->start.position && index != window->end.position)
                bind(*expr.variables[index], value);
        }
        visit_all(expr, focus, 1);
    }

    void visit_group(Expr& clause, const Shape& focus) {
        for (std::size_t index = 0; index < clause.operands.size(); ++index) {
            const Shape value = visit(*clause.operands[index], focus);
            if (index < clause.as<GroupOptions>().collations.size())
                read_content(value);
            else
                bind(*clause.variables[index], value);
        }
    }

    Shape visit_typeswitch(Expr& expr, const Shape& focus) {
        const Shape operand = visit(*expr.operands[0], focus);
        Shape result;
        for (std::size_t index = 1; index < expr.operands.size(); ++index) {
            for (const Variable* variable : expr[index].variables)
                bind(*variable, operand);
            result.add(visit_all(*expr.operands[index], focus));
        }
        return result;
    }

    // The middle of "a//b" passes every column, and reads none.
    Shape visit_step(Expr& expr, const Shape& focus, bool reads_columns) {
        check_stack();
        Step& step = expr.as<Step>();
        const bool skips = is_descendant_shorthand(expr[0]) && is_downward(step.axis);
        Shape input = skips ? visit_step(*expr.operands[0], focus, false) : visit(*expr.operands[0], focus);
        if (step.may_skip_root)
            skip_root(expr, input);

        Shape candidates;
        for (const ViewNode* origin : input.nodes) {
            for (const ViewNode* node : follow(*origin, step.axis))
                candidates.add(node);
        }
        Shape result = input;
        result.nodes = match(expr, input, candidates.nodes);

        if (!is_downward(step.axis))
            note_straying(input, step.axis, result);
        for (const ViewNode* node : result.nodes) {
            if (BaseView* view = views_.owner(*node); view && node->column && reads_columns)
                view->reads[view->table.position(*node->column)] = true;
        }
        visit_all(expr, result, 1);
        return result;
    }

    // Where all root elements are known, settles whether the step after document() starts from them.
    void skip_root(Expr& expr, Shape& input) {
        Step& step = expr.as<Step>();
        Shape roots;
        for (const ViewNode* document : input.nodes) {
            for (const ViewNode* root : follow(*document, Axis::child, {NodeKind::element}))
                roots.add(root);
        }
        const auto is_named = [&](const ViewNode* root) {
            return root->may_match(step.test) || name_in_other_case(step.test, {&root, 1});
        };
        const auto named = std::count_if(roots.nodes.begin(), roots.nodes.end(), is_named);
        const bool is_settled = input.is_all_views() && (named == 0 || named == std::ssize(roots.nodes)) &&
                                std::none_of(roots.nodes.begin(), roots.nodes.end(),
                                             [](const ViewNode* root) { return root->is_open; });
        if (!is_settled) {
            input.add(roots);
            input.has_foreign |= is_last_pass_;
            return;
        }
        if (named == 0)
            input.nodes = roots.nodes;
        step.may_skip_root = !is_last_pass_;
        if (is_last_pass_ && named == 0)
            expr.operands[0] = module_.add_expr({ExprKind::step,
                                                 expr.location,
                                                 {expr.operands[0]},
                                                 {},
                                                 Step{Axis::child, {NodeKind::element}}});
    }

    std::vector<const ViewNode*> match(Expr& expr, const Shape& input, std::vector<const ViewNode*> nodes) {
        NodeTest test = expr.as<Step>().test;
        const auto matches = [&](const ViewNode* node) { return node->may_match(test); };
        const bool must_match = input.is_all_views() && test.name.local;
        if (must_match && std::none_of(nodes.begin(), nodes.end(), matches)) {
            if (std::optional<std::string> meant = name_in_other_case(test, nodes))
                test.name.local = std::move(meant);
            else if (is_last_pass_)
                throw unmatched_step(expr, input.nodes, nodes);
            if (is_last_pass_)
                expr.as<Step>().test = test;
        }
        std::erase_if(nodes, std::not_fn(matches));
        return nodes;
    }

    void note_straying(const Shape& input, Axis axis, const Shape& result) {
        escaped_nodes_climb_ |= input.has_escaped;
        const bool is_sideways = axis == Axis::following_sibling || axis == Axis::preceding_sibling;
        for (const ViewNode* node : input.nodes) {
            if (BaseView* view = views_.owner(*node)) {
                view->leaves_columns = true;
                view->leaves_rows |=
                    axis == Axis::following || axis == Axis::preceding || (is_sideways && !node->column);
            }
        }
        for (const ViewNode* node : result.nodes) {
            if (BaseView* view = views_.owner(*node))
                view->leaves_rows |= !node->column && node != &view->tree.tuple();
        }
    }

    Shape visit_call(Expr& call, const Shape& focus) {
        if (const auto table = links_.tables.find(&call); table != links_.tables.end())
            return {.nodes = {&table->second->tree.document()}};
        if (const auto view = links_.sealed_views.find(&call); view != links_.sealed_views.end())
            return {.nodes = {sealed_.at(view->second)}};
        if (links_.stored_documents.contains(&call) || links_.collections.contains(&call))
            return foreign_shape();
        if (is_partial_application(call)) {
            escape(visit_all(call, focus));
            return visit_function_ref(call, focus);
        }
        if (const FunctionDeclaration* function = call.as<Callee>().declared) {
            for (std::size_t index = 0; index < call.operands.size(); ++index) {
                const Variable& parameter = *function->parameters[index];
                bind(parameter, convert(visit(*call.operands[index], focus), parameter.type));
            }
            return results_[function];
        }
        return visit_builtin_call(call, focus);
    }

    Shape visit_builtin_call(Expr& call, const Shape& focus) {
        const Builtin& builtin = *call.as<Callee>().builtin;
        if (builtin.has(Builtin::uses_focus))
            visit_function_ref(call, focus);
        Shape passed;
        for (std::size_t index = 0; index < call.operands.size(); ++index) {
            const Shape argument =
                convert(visit(*call.operands[index], focus), builtin.signature().parameter(index));
            if (may_climb(call))
                climb(argument);
            if (builtin.has(Builtin::passes_items))
                passed.add(argument);
            else if (!builtin.ignores_content())
                escape(argument);
        }
        if (builtin.has(Builtin::passes_items) || builtin.signature().result.kind == ItemKind::atomic)
            return passed;
        escaped_nodes_climb_ |= may_climb(call);
        return escaped_shape();
    }

    Shape visit_function_ref(const Expr& expr, const Shape& focus) {
        const Callee& callee = expr.as<Callee>();
        if (callee.declared) {
            for (const Variable* parameter : callee.declared->parameters)
                bind(*parameter, escaped_shape());
            return escape(results_[callee.declared]);
        }
        escaped_nodes_climb_ |= may_climb(expr);
        if (callee.builtin && callee.builtin->reads_focus(callee.arity))
            escape(focus);
        if (calls(expr, {"function-lookup"})) {
            for (const FunctionDeclaration* function : module_.functions) {
                for (const Variable* parameter : function->parameters)
                    bind(*parameter, escaped_shape());
                escape(results_[function]);
            }
        }
        return escaped_shape();
    }

    Shape visit_inline_function(Expr& expr, const Shape& focus) {
        const FunctionDeclaration& function = *expr.as<FunctionDeclaration*>();
        for (std::size_t index = 0; index < function.captures.size(); ++index)
            bind(*function.captures[index], visit(*expr.operands[index], focus));
        for (const Variable* parameter : function.parameters)
            bind(*parameter, escaped_shape());
        return escape(visit(*function.body.expr, {}));
    }

    Module& module_;
    const Links& links_;
    const SealedTrees& sealed_;
    BaseViews& views_;
    ConstructedNodes& constructed_;
    std::set<const Variable*> view_documents_;
    Shape context_;
    Shape result_;
    std::vector<bool> is_visited_;  // for each global
    std::unordered_map<const Variable*, Shape> variables_;
    std::unordered_map<const FunctionDeclaration*, Shape> results_;
    std::set<BaseView*> escaped_;
    bool escaped_nodes_climb_ = false;
    bool grew_ = false;
    bool is_last_pass_ = false;
};

}  // namespace

const ViewNode* analyze_paths(Module& module, const Links& links, const SealedTrees& sealed, BaseViews& views,
                              ConstructedNodes& constructed) {
    return PathAnalysis(module, links, sealed, views, constructed).run();
}

}  // namespace xq
