// An abstract interpretation: each expression is "evaluated" to the view nodes that its items may stand for.
// Variables and function results only ever grow, so repeating it reaches a fixed point through recursion.
#include "view/compose.h"

#include <algorithm>
#include <set>

#include "eval/builtin.h"
#include "syntax/walk.h"
#include "view/name_check.h"
#include "xdm/host.h"

namespace xq {
namespace {

struct Shape {
    std::vector<const ViewNode*> nodes;
    bool has_foreign = false;  // nodes that belong to no view
    bool has_escaped = false;  // nodes that came back out of a map, an array or a function item

    bool add(const ViewNode* node) {
        const bool is_new = std::find(nodes.begin(), nodes.end(), node) == nodes.end();
        if (is_new)
            nodes.push_back(node);
        return is_new;
    }
    bool add(const Shape& other) {
        bool grew = (other.has_foreign && !has_foreign) || (other.has_escaped && !has_escaped);
        has_foreign |= other.has_foreign;
        has_escaped |= other.has_escaped;
        for (const ViewNode* node : other.nodes)
            grew |= add(node);
        return grew;
    }
};

Shape foreign_shape() {
    return {.nodes = {}, .has_foreign = true, .has_escaped = false};
}

Shape escaped_shape() {
    return {.nodes = {}, .has_foreign = true, .has_escaped = true};
}

bool passes_items_through(const Expr& call) {
    return calls(call, {"head", "tail", "reverse", "subsequence", "remove", "insert-before", "unordered",
                        "zero-or-one", "one-or-more", "exactly-one", "innermost", "outermost"});
}

bool ignores_content(const Expr& call) {
    return calls(call, {"count", "exists", "empty", "not", "boolean", "name", "local-name", "node-name",
                        "namespace-uri"});
}

bool looks_at_ancestors(const Expr& call) {
    return calls(call, {"root", "path", "generate-id", "base-uri", "id", "idref", "element-with-id", "lang",
                        "innermost", "outermost", "function-lookup"});
}

bool is_downward(Axis axis) {
    return axis <= Axis::descendant_or_self;
}

class Composer {
public:
    Composer(Module& module, BaseViews& views) : module_(module), views_(views) {}

    Composition run(const KnownString& known_string) {
        for (Body* body : all_bodies(module_))
            for_each_expr(*body->expr, [&](Expr& expr) { find_document(expr, known_string); });
        if (result_.documents.empty())
            return std::move(result_);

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
            if (has_computed_names_ && view.table.needs_numbering) {
                view.read_all();
                ++view.mentions;
            }
        }
        return std::move(result_);
    }

private:
    void find_document(Expr& expr, const KnownString& known_string) {
        if (!calls(expr, {"doc", "function-lookup"}))
            return;
        std::optional<std::string> name;
        if (expr.kind == ExprKind::call && calls(expr, {"doc"})) {
            if (expr[0].kind == ExprKind::literal && is_string_like(expr[0].as<Atomic>().type()))
                name = expr[0].as<Atomic>().text();
            else if (expr[0].kind == ExprKind::variable)
                name = known_string(variable_of(expr[0]));
        }
        if (!name)
            has_computed_names_ = true;
        else if (BaseView* view = views_.find(*name))
            result_.documents[&expr] = view;
        else if (!result_.unknown_document)
            result_.unknown_document = views_.unknown_document(*name).at(expr.location);
    }

    void visit_module() {
        Shape context = foreign_shape();
        if (const auto& declared = module_.context_item; declared && declared->value.expr)
            context.add(visit(*declared->value.expr, {}));
        for (const VariableDeclaration& global : module_.globals) {
            if (global.value.expr)
                bind(*global.variable, visit(*global.value.expr, context));
        }
        read_content(visit(*module_.main.expr, context));
        for (FunctionDeclaration* function : module_.functions) {
            if (function->body.expr)
                grew_ |=
                    results_[function].add(convert(visit(*function->body.expr, {}), function->result_type));
        }
    }

    void bind(const Variable& variable, const Shape& shape) { grew_ |= variables_[&variable].add(shape); }

    void read_content(const Shape& shape) {
        for (const ViewNode* node : shape.nodes) {
            if (!node->column)
                views_.owner(*node).read_all();
        }
    }

    Shape escape(const Shape& shape) {
        read_content(shape);
        for (const ViewNode* node : shape.nodes)
            escaped_.insert(&views_.owner(*node));
        return escaped_shape();
    }

    void climb(const Shape& shape) {
        escaped_nodes_climb_ |= shape.has_escaped;
        for (const ViewNode* node : shape.nodes)
            views_.owner(*node).leaves_rows = true;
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
        default:  // atomizes or copies its operands
            read_content(visit_all(expr, focus));
            return is_constructor(expr) ? foreign_shape() : Shape{};
        }
    }

    Shape visit_root(Expr& expr, const Shape& focus) {
        Shape input = visit_all(expr, focus);
        climb(input);
        for (const ViewNode*& node : input.nodes)
            node = &node->tree->document();
        return input;
    }

    void visit_binding(Expr& expr, const Shape& focus) {
        const Shape value = visit(*expr.operands[0], focus);
        // A window's position variables are taken for nodes too, which only costs precision.
        const std::size_t count = expr.kind == ExprKind::window_clause ? expr.variables.size() : 1;
        for (std::size_t index = 0; index < count; ++index)
            bind(*expr.variables[index], value);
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
        const Shape input =
            skips ? visit_step(*expr.operands[0], focus, false) : visit(*expr.operands[0], focus);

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
            BaseView& view = views_.owner(*node);
            if (node->column && reads_columns)
                view.reads[view.table.position(*node->column)] = true;
        }
        visit_all(expr, result, 1);
        return result;
    }

    std::vector<const ViewNode*> match(Expr& expr, const Shape& input, std::vector<const ViewNode*> nodes) {
        NodeTest test = expr.as<Step>().test;
        const auto matches = [&](const ViewNode* node) { return node->may_match(test); };
        const bool must_match = !input.nodes.empty() && !input.has_foreign && test.name.local;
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
            BaseView& view = views_.owner(*node);
            view.leaves_columns = true;
            view.leaves_rows |=
                axis == Axis::following || axis == Axis::preceding || (is_sideways && !node->column);
        }
        for (const ViewNode* node : result.nodes)
            views_.owner(*node).leaves_rows |= !node->column && node != &node->tree->tuple();
    }

    Shape visit_call(Expr& call, const Shape& focus) {
        if (const auto known = result_.documents.find(&call); known != result_.documents.end())
            return {.nodes = {&known->second->tree.document()}};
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
            if (looks_at_ancestors(call))
                climb(argument);
            if (passes_items_through(call))
                passed.add(argument);
            else if (!ignores_content(call))
                escape(argument);
        }
        if (passes_items_through(call) || builtin.signature().result.kind == ItemKind::atomic)
            return passed;
        escaped_nodes_climb_ |= looks_at_ancestors(call);
        return escaped_shape();
    }

    Shape visit_function_ref(const Expr& expr, const Shape& focus) {
        const Callee& callee = expr.as<Callee>();
        if (callee.declared) {
            for (const Variable* parameter : callee.declared->parameters)
                bind(*parameter, escaped_shape());
            return escape(results_[callee.declared]);
        }
        escaped_nodes_climb_ |= looks_at_ancestors(expr);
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
    BaseViews& views_;
    Composition result_;
    std::unordered_map<const Variable*, Shape> variables_;
    std::unordered_map<const FunctionDeclaration*, Shape> results_;
    std::set<BaseView*> escaped_;
    bool escaped_nodes_climb_ = false;
    bool has_computed_names_ = false;
    bool grew_ = false;
    bool is_last_pass_ = false;
};

}  // namespace

Composition compose(Module& module, BaseViews& views, const KnownString& known_string) {
    return Composer(module, views).run(known_string);
}

}  // namespace xq
