#include "analysis/model_inference.h"

#include <set>

#include "catalog/scans.h"
#include "eval/builtin.h"
#include "eval/traits.h"
#include "syntax/walk.h"

namespace xq {
namespace {

using Kind = ItemModel::Kind;

void add_conjuncts(const Expr& condition, std::vector<const Expr*>& conjuncts) {
    check_stack();
    if (condition.kind != ExprKind::logical_and) {
        conjuncts.push_back(&condition);
        return;
    }
    for (const Expr* operand : condition.operands)
        add_conjuncts(*operand, conjuncts);
}

bool is_column_of(const Expr& expr, const Variable& row, const Column& column) {
    if (expr.kind != ExprKind::step || !is_use_of(expr[0], row) || expr.as<Step>().axis != Axis::child)
        return false;
    const NameTest& test = expr.as<Step>().test.name;
    return test.local && test.matches(column.name);
}

// Whether at most one value of the key can equal such a value: "1" and "01" both equal the number 1.
bool tells_apart(const SqlType& key, const TextType& value) {
    if (key.is_structured() || value.type == AtomicType::any_atomic)
        return false;
    const bool is_string = !value.is_typed || value.type == AtomicType::string;
    if (!key.column_type)
        return is_string;
    if (key.kind == SqlKind::other || key.kind == SqlKind::time)
        return false;
    return is_string || value.type == key.column_type || value.type == AtomicType::integer;
}

}  // namespace

Model Inference::of(const Expr& expr) {
    check_stack();
    if (is_constructor(expr))
        return of_constructor(expr);
    const auto of_each = [&](std::size_t first) {
        std::vector<Model> parts;
        for (const Expr* operand : std::span(expr.operands).subspan(first))
            parts.push_back(of(*operand));
        return parts;
    };
    switch (expr.kind) {
    case ExprKind::literal:
        return computed(expr.as<Atomic>().type());
    case ExprKind::variable:
        return of_variable(variable_of(expr));
    case ExprKind::context_item:
        return focus_ ? *focus_ : models_.anything();
    case ExprKind::context_position:
    case ExprKind::context_size:
        return computed(AtomicType::integer);
    case ExprKind::range:
        return computed(AtomicType::integer).any_number();
    case ExprKind::sequence:
        return Model::sequence(of_each(0));
    case ExprKind::arithmetic:
    case ExprKind::unary_minus: {
        const Model left = atomized(of(expr[0]));
        const Model right = expr.operands.size() > 1 ? atomized(of(expr[1])) : left;
        const bool divides = expr.operands.size() > 1 && expr.as<ArithmeticOp>() == ArithmeticOp::divide;
        return of_arithmetic(Model::sequence({left, right}), divides)
            .times(left.may_be_empty() || right.may_be_empty(), false);
    }
    case ExprKind::general_compare:
    case ExprKind::logical_and:
    case ExprKind::logical_or:
    case ExprKind::some:
    case ExprKind::every:
    case ExprKind::instance_of:
    case ExprKind::castable:
        return computed(AtomicType::boolean);
    case ExprKind::value_compare:
    case ExprKind::node_compare:
        return computed(AtomicType::boolean).optional();
    case ExprKind::unary_plus:
    case ExprKind::string_constructor:
        return models_.atomic({}).optional();
    case ExprKind::cast: {
        const std::optional<AtomicType> type = expr.as<CastTarget>().type;
        if (!type)
            return models_.atomic({}).any_number();
        return computed(*type).times(atomized(of(expr[0])).may_be_empty(), false);
    }
    case ExprKind::node_union:
        return Model::sequence(of_each(0)).unordered();
    case ExprKind::node_intersect:
    case ExprKind::node_except:
        return of(expr[0]).unordered().optional();
    case ExprKind::step:
        return of_step(expr);
    case ExprKind::path:
    case ExprKind::simple_map:
        return of_path(expr);
    case ExprKind::filter:
        return filtered(of(expr[0]), expr[1]);
    case ExprKind::flwor:
        return of_flwor(expr);
    case ExprKind::conditional:
    case ExprKind::switch_on:
    case ExprKind::typeswitch:
        return Model::choice(of_each(1));
    case ExprKind::try_catch:
        return Model::choice(of_each(0));
    case ExprKind::switch_case:
    case ExprKind::typeswitch_case:
    case ExprKind::catch_clause:
    case ExprKind::treat:
        return of(*expr.operands.back());
    case ExprKind::coerce:
        return expr.as<SequenceType>().kind == ItemKind::atomic ? of_type(expr.as<SequenceType>())
                                                                : of(expr[0]);
    case ExprKind::call:
        return of_call(expr);
    case ExprKind::planned:
        return of_planned(expr);
    default:
        return models_.anything();
    }
}

// Within itself, a recursive function gives anything.
Model Inference::of_body(const Body& body) {
    if (bodies_.try_emplace(&body, models_.anything()).second && body.expr) {
        const Model* const outer = std::exchange(focus_, nullptr);
        bodies_[&body] = of(*body.expr);
        focus_ = outer;
    }
    return bodies_[&body];
}

Model Inference::of_variable(const Variable& variable) {
    if (variable.is_global)
        return of_body(module_.globals[variable.slot].value);
    const auto known = variables_.find(&variable);
    return known != variables_.end() ? known->second
           : variable.type           ? of_type(*variable.type)
                                     : models_.anything();
}

Model Inference::of_planned(const Expr& expr) {
    if (const Scan* scan = operator_of<Scan>(expr)) {
        const Model document = models_.document_of(scan->view.table);
        const Model& root = document.item->content;
        return scan->level == Scan::Level::document ? document
               : scan->level == Scan::Level::root   ? root
                                                    : root.item->content;
    }
    if (const auto* sealed = operator_of<SealedView>(expr))
        return of_sealed_(sealed->view);
    return models_.anything();
}

Model Inference::of_flwor(const Expr& flwor) {
    bool may_be_none = false;
    bool may_be_many = false;
    for (std::size_t index = 0; index + 1 < flwor.operands.size(); ++index) {
        const Expr& clause = flwor[index];
        switch (clause.kind) {
        case ExprKind::for_clause: {
            const Model domain = of(clause[0]);
            const bool allows_empty = clause.as<ForOptions>().allowing_empty;
            may_be_none |= domain.may_be_empty() && !allows_empty;
            may_be_many |= domain.may_be_many() && !is_pinned(flwor, index);
            variables_[clause.variables[0]] = Model::one_of(domain.items()).times(allows_empty, false);
            if (clause.variables.size() > 1)
                variables_[clause.variables[1]] = computed(AtomicType::integer);
            break;
        }
        case ExprKind::let_clause:
            variables_[clause.variables[0]] = of(clause[0]);
            break;
        case ExprKind::count_clause:
            variables_[clause.variables[0]] = computed(AtomicType::integer);
            break;
        case ExprKind::group_clause:
            for (std::size_t place = 0; place < clause.variables.size(); ++place) {
                const Model value = of(clause[place]);
                const bool is_key = place < clause.as<GroupOptions>().collations.size();
                variables_[clause.variables[place]] = is_key ? atomized(value) : value.times(false, true);
            }
            break;
        case ExprKind::window_clause:
            variables_[clause.variables[0]] = Model::one_of(of(clause[0]).items()).times(false, true);
            may_be_none = may_be_many = true;
            break;
        default:
            may_be_none |= clause.kind == ExprKind::where_clause;
        }
    }
    return of(*flwor.operands.back()).times(may_be_none, may_be_many);
}

// Whether the FLWOR's conditions equate each column of the clause's key with one value from before it.
bool Inference::is_pinned(const Expr& flwor, std::size_t clause) {
    const Scan* scan = tuple_scan(flwor[clause][0]);
    if (!scan || !scan->view.table.hidden_columns.empty())
        return false;
    std::vector<const Expr*> conjuncts;
    std::set<const Variable*> later;
    for (const Expr* next : std::span(flwor.operands).first(flwor.operands.size() - 1).subspan(clause)) {
        later.insert(next->variables.begin(), next->variables.end());
        if (next->kind == ExprKind::where_clause)
            add_conjuncts((*next)[0], conjuncts);
    }
    const auto is_later = [&](const Expr& part) {
        return part.kind == ExprKind::variable && later.contains(&variable_of(part));
    };
    const auto pins = [&](const Expr& side, const Expr& other, const Column& column) {
        return is_column_of(side, *flwor[clause].variables[0], column) && !any_expr(other, is_later) &&
               tells_apart(*column.type, joined_text(atomized(of(other))));
    };
    const std::vector<const Column*>& key = scan->view.table.key;
    return std::all_of(key.begin(), key.end(), [&](const Column* column) {
        return std::any_of(conjuncts.begin(), conjuncts.end(), [&](const Expr* test) {
            return (test->kind == ExprKind::general_compare || test->kind == ExprKind::value_compare) &&
                   test->as<Comparison>() == Comparison::eq &&
                   module_.prolog_of(*test).default_collation.empty() &&
                   (pins((*test)[0], (*test)[1], *column) || pins((*test)[1], (*test)[0], *column));
        });
    });
}

Model Inference::of_constructor(const Expr& constructor) {
    const auto* construction = std::get_if<Construction>(&constructor.detail);
    const QName name = construction ? construction->name : QName();
    std::vector<Model> parts;
    for (const Expr* part : std::span(constructor.operands).subspan(construction && !name ? 1 : 0))
        parts.push_back(of(*part));
    const Model items = Model::sequence(std::move(parts));
    models_.may_be_stripped |= module_.prolog_of(constructor).strip_types;
    switch (constructor.kind) {
    case ExprKind::document:
        return models_.add({.kind = Kind::document, .content = as_content(items)});
    case ExprKind::element:
        return models_.add({Kind::element, name, as_content(items)});
    case ExprKind::attribute:
        return models_.add({.kind = Kind::attribute, .name = name, .text = text_of(items).item->text});
    case ExprKind::text:
        return models_.add({.kind = Kind::text, .text = text_of(items).item->text}).optional();
    default:
        return models_.add({Kind::remark});
    }
}

// Values become text; empty text is no node, and neighbouring text is one.
Model Inference::as_content(const Model& items) {
    const Model flat = items.map(
        [](const ItemModel& item) { return item.kind == Kind::document ? item.content : Model::of(item); });
    const auto gives_text = [](const ItemModel& item) { return is_text(item) || item.kind == Kind::atomic; };
    const bool may_join = flat.only(gives_text).may_be_many();
    return flat.map([&](const ItemModel& item) {
        if (!gives_text(item))
            return Model::of(item);
        const TextType text = {may_join ? AtomicType::any_atomic : item.text.type};
        const bool is_never_blank = !item.text.may_be_blank &&
                                    (is_numeric(text.type) || text.type == AtomicType::boolean ||
                                     text.type == AtomicType::date || text.type == AtomicType::time ||
                                     text.type == AtomicType::date_time || text.type == AtomicType::duration);
        return models_.add({.kind = Kind::text, .text = text}).times(!is_never_blank, false);
    });
}

Model Inference::of_call(const Expr& call) {
    const Callee& callee = call.as<Callee>();
    if (is_partial_application(call))
        return models_.anything();
    if (callee.declared) {
        const std::optional<SequenceType>& type = callee.declared->result_type;
        return type && type->kind == ItemKind::atomic ? of_type(*type) : of_body(callee.declared->body);
    }
    const SequenceType& result = callee.builtin->signature().result;
    if (callee.builtin->has(Builtin::picks_items) && !result.allows_many())
        return Model::one_of(of(call[0]).items()).times(result.allows_empty(), false);
    if (callee.builtin->has(Builtin::picks_items))
        return of(call[0]).unordered().times(!callee.builtin->has(Builtin::keeps_items), false);
    if (call.operands.size() == 1) {
        if (calls(call, {"sort"}))
            return of(call[0]).unordered();
        if (calls(call, Twin::typed_values) || calls(call, Twin::distinct_values))
            return atomized(of(call[0])).unordered();
        if (calls(call, Twin::string))
            return text_of(of(call[0]));
        if (calls(call, Twin::sum) || calls(call, Twin::average))
            return of_arithmetic(atomized(of(call[0])), calls(call, Twin::average))
                .times(calls(call, Twin::average), false);
        if (calls(call, Twin::extreme)) {
            const Model values = atomized(of(call[0]));
            const TextType text = joined_text(Model::one_of(values.items()));
            return models_.atomic(text.is_typed ? text : TextType()).times(values.may_be_empty(), false);
        }
    }
    return of_type(result);
}

Model Inference::of_type(const SequenceType& type) {
    if (type.kind != ItemKind::atomic)
        return type.kind == ItemKind::empty ? Model() : models_.anything();
    return computed(type.atomic).times(type.allows_empty(), type.allows_many());
}

Model Inference::of_arithmetic(const Model& operands, bool divides) {
    AtomicType result = divides ? AtomicType::decimal : AtomicType::integer;
    for (const ItemModel* operand : operands.items()) {
        const TextType& text = operand->text;
        if (!is_numeric(text.type))
            return models_.atomic({});
        if (!text.is_typed || !derives_from(text.type, AtomicType::decimal))
            result = AtomicType::float64;
        else if (result == AtomicType::integer && text.type == AtomicType::decimal)
            result = AtomicType::decimal;
    }
    return computed(result);
}

}  // namespace xq
