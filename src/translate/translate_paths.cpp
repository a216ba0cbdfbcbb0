#include "algebra/properties.h"
#include "analysis/domains.h"
#include "eval/traits.h"
#include "rewrite/expr_builder.h"
#include "rewrite/focus.h"
#include "syntax/walk.h"
#include "translate/translator.h"

namespace xq {
namespace {

const ViewNode& view_node(const Selection& selection) {
    if (const Row* row = std::get_if<Row>(&selection.item))
        return row->table->view->tree.tuple();
    const auto& field = std::get<Field>(selection.item);
    const BaseView& view = *field.table->view;
    const ViewNode& element = *view.tree.tuple().children[view.table.position(*field.column)];
    return field.is_text_node ? *element.children[0] : element;
}

bool are_all(const Selection& selection, const NodeTest& test) {
    const Stored* stored = std::get_if<Stored>(&selection.item);
    if (!stored)
        return view_node(selection).may_match(test);
    if (stored->is_text_node)
        return test.kind.value_or(NodeKind::text) == NodeKind::text;
    return !test.tests_document_element &&
           std::ranges::all_of(*stored->content().nodes,
                               [&](const ViewNode* node) { return node->may_match(test); });
}

const Range* table_of(const Selection& selection) {
    const Row* row = std::get_if<Row>(&selection.item);
    return row ? row->table : std::get<Field>(selection.item).table;
}

// Sets the focus for as long as it lives.
class WithFocus {
public:
    WithFocus(Translator& translator, const Selection& input)
        : translator_(translator),
          saved_(std::exchange(translator.focus, Binding(Selection{{}, input.item}))) {}
    WithFocus(const WithFocus&) = delete;
    WithFocus& operator=(const WithFocus&) = delete;
    ~WithFocus() { translator_.focus = std::move(saved_); }

private:
    Translator& translator_;
    std::optional<Binding> saved_;
};

}  // namespace

std::optional<Selection> Translator::select(const Expr& expr, Atomized atomized) {
    if (!spend_step(expr))
        return std::nullopt;
    std::optional<Selection> selection = select_by_twin(expr, atomized);
    const Value* value = selection ? std::get_if<Value>(&selection->item) : nullptr;
    if (value && value->is_stand_in && !atomized)
        refuse(expr, "SQL has no one type for its values");
    else if (selection && (!value || is_allowed(expr, *value->sql)))
        return selection;
    const MaybeValue formula = evaluated(expr);
    return formula ? std::optional(Selection{{}, *formula}) : std::nullopt;
}

std::optional<Selection> Translator::select_by_twin(const Expr& expr, Atomized atomized) {
    if (const Scan* scan = tuple_scan(expr)) {
        Tuples rows = Tuples::of_table(sql_, scan->view);
        const Row row = {rows.from[0]->range};
        return Selection{std::move(rows), row};
    }
    if (std::optional<Selection> stored = select_whole_sets(expr))
        return stored;
    MaybeValue computed;
    if (const Expr* parameter = as_parameter(expr)) {
        computed = supplied_value(*parameter);
    } else if (expr.kind == ExprKind::variable) {
        return select_bound(expr, *binding(variable_of(expr)), atomized);
    } else if (expr.kind == ExprKind::context_item) {
        return select_bound(expr, focus.value_or(Opaque{}), atomized);
    } else if (expr.kind == ExprKind::step) {
        return select_step(expr);
    } else if (expr.kind == ExprKind::path || expr.kind == ExprKind::simple_map) {
        return select_path(expr, atomized);
    } else if (expr.kind == ExprKind::conditional && is_empty_sequence(expr[2])) {
        return select_guarded(expr, atomized);
    } else if (is_choice(expr)) {
        computed = choice(expr, atomized);
    } else if (expr.kind == ExprKind::filter) {
        std::optional<Selection> input = select(expr[0]);
        return input ? filter(std::move(*input), std::span(expr.operands).subspan(1)) : std::nullopt;
    } else if (expr.kind == ExprKind::flwor) {
        return looks_up_by_key(expr) ? select_lookup(expr, atomized) : select_flwor(expr, atomized);
    } else if (expr.kind == ExprKind::coerce) {
        return convert(expr[0], expr.as<SequenceType>());
    } else if (calls(expr, Twin::single_item)) {
        // Queries write exactly-one() for the sake of static typing. Its error for a NULL is not raised.
        SequenceType counted;
        counted.occurrence = Occurrence::zero_or_one;
        return convert(expr[0], counted);
    } else if (calls(expr, Twin::distinct_values) && expr.operands.size() == 1) {
        return select_distinct(expr);
    } else if (calls(expr, Twin::typed_values) && expr.operands.size() == 1) {
        std::optional<Selection> input = select(expr[0], Flavor::typed);
        const MaybeValue typed = input ? atomize(expr, *input, Flavor::typed) : std::nullopt;
        return typed ? std::optional(Selection{std::move(input->rows), *typed, input->within}) : std::nullopt;
    } else {
        computed = compute(expr);
    }
    return computed ? std::optional(Selection{{}, *computed}) : std::nullopt;
}

std::optional<Selection> Translator::select_bound(const Expr& use, const Binding& binding,
                                                  Atomized atomized) {
    const auto* opaque = std::get_if<Opaque>(&binding);
    if (opaque && opaque->definition && atomized)
        return select(*opaque->definition, atomized);
    if (const auto* selection = std::get_if<Selection>(&binding))
        return *selection;
    const auto* regrouped = std::get_if<Regrouped>(&binding);
    if (!regrouped)
        return refuse(use, "the evaluator computes it");
    if (&use != aggregated_in_place_)
        return members(Regrouped(*regrouped));
    Selection member = regrouped->member;
    member.within = regrouped->group;
    return member;
}

std::optional<Selection> Translator::select_step(const Expr& step) {
    const std::optional<PathStep> downward = path_step(step);
    std::optional<Selection> selection = select(downward ? *downward->input : step_origin(step));
    if (!selection)
        return std::nullopt;
    if (std::holds_alternative<Stored>(selection->item))
        return downward ? select_stored_step(step, *downward, std::move(*selection)) : no_twin(step);
    if (downward && downward->input != &step_origin(step))
        return refuse(step, "it does not lead to exactly one column");
    if (std::holds_alternative<Value>(selection->item))
        return no_twin(step);
    if (!selection->is_single())
        return is_sorting_step(step) ? in_document_order(step, std::move(*selection)) : no_twin(step);

    const Step& detail = step.as<Step>();
    const ViewNode& origin = view_node(*selection);
    const std::vector<const ViewNode*> reached = reach(origin, step);
    if (reached.size() != 1 || detail.test.type ||
        (detail.axis > Axis::descendant_or_self && detail.axis != Axis::parent))
        return refuse(step, "it does not lead to exactly one column");
    const ViewNode& node = *reached[0];
    const Range* table = table_of(*selection);
    if (!node.column) {
        selection->rows.require(presence(*selection));
        selection->item = Row{table};
    } else if (node.column->type->is_structured() && (node.parents[0]->column || node.is_open)) {
        return refuse(step, "it leads into an array, a composite or XML");
    } else {
        if (origin.kind == NodeKind::text)
            selection->rows.require(presence(*selection));
        selection->item = Field{table, node.column, node.kind == NodeKind::text};
    }
    return filter(std::move(*selection), std::span(step.operands).subspan(1));
}

// if (C) then E else (). As a condition beside E rather than a CASE around it, C hides no column from an
// index.
std::optional<Selection> Translator::select_guarded(const Expr& conditional, Atomized atomized) {
    const Scalar* test = condition(conditional[0]);
    if (test == sql_.truth(false))
        return select(conditional[2]);
    std::optional<Selection> items = test ? select(conditional[1], atomized) : std::nullopt;
    if (items && items->within)
        return no_twin(conditional);
    if (items)
        items->rows.require(test);
    return items;
}

std::optional<Selection> Translator::filter(Selection input, std::span<Expr* const> predicates) {
    for (const Expr* predicate : predicates) {
        if (input.is_single() && predicate->kind == ExprKind::literal &&
            is_numeric(predicate->as<Atomic>().type()) && predicate->as<Atomic>().to_string() == "1")
            continue;
        if (!is_never_numeric(*predicate))
            return refuse(*predicate, "it may be a position");
        const WithFocus scope(*this, input);
        const Scalar* test = condition(*predicate);
        if (!test)
            return std::nullopt;
        input.rows.require(test);
    }
    return input;
}

std::optional<Selection> Translator::select_path(const Expr& path, Atomized atomized) {
    const std::optional<PathStep> downward = path_step(path);
    std::optional<Selection> input = select(downward ? *downward->input : path[0]);
    if (!input)
        return std::nullopt;
    if (downward && std::holds_alternative<Stored>(input->item))
        return select_stored_step(path, *downward, std::move(*input));
    if (downward && downward->input != &path[0])
        return no_twin(path);
    const bool sorts = path.kind == ExprKind::path;
    if (sorts && (!input->is_single() || std::holds_alternative<Value>(input->item)))
        return no_twin(path);
    const WithFocus scope(*this, *input);
    std::optional<Selection> result = select(path[1], atomized);
    if (!result)
        return std::nullopt;
    if (sorts && !result->is_single() &&
        (!std::holds_alternative<Value>(result->item) || (atomized && !needs_no_sorting(path[1]))))
        return no_twin(path);
    input->rows.require(presence(*input));
    input->rows.join(result->rows);
    input->item = std::move(result->item);
    return input;
}

// A path sorts its nodes and drops duplicates, which a join may have made.
std::optional<Selection> Translator::in_document_order(const Expr& step, Selection input) {
    const Row* row = std::get_if<Row>(&input.item);
    const Tuples& rows = input.within ? input.within->members : input.rows;
    if (!row || !rows.contains(row->table))
        return no_twin(step);
    const Scalars key = sql_.key(*row->table);
    if (rows.identity != key && !has_distinct_rows(*rows.joined(sql_), *row->table)) {
        if (input.within)
            return no_twin(step);
        keep_distinct(input.rows, key, row->table->name);
    }
    if (!input.within)
        input.rows.order_by_key(sql_, *row->table);
    return input;
}

void Translator::keep_distinct(Tuples& rows, const Scalars& key, const std::string& name) {
    rows = {.from = {sql_.select(relation::Distinct{key}, rows.joined(sql_), name)}};
}

std::optional<Selection> Translator::convert(const Expr& expr, const SequenceType& type) {
    std::optional<Selection> selection = select(expr);
    if (!selection)
        return std::nullopt;
    const Scalar* is_there = sql_.all({sql_.all(selection->rows.conditions), presence(*selection)});
    const bool may_be_empty = !selection->is_single() || !is_there->is_truth(true);
    const bool is_checked = may_be_empty && !type.allows_empty();
    if ((is_checked && type.kind != ItemKind::atomic) ||
        (!selection->is_single() && (is_checked || !type.allows_many())))
        return refuse(expr, "it may not have the declared number of items");
    if (type.kind == ItemKind::item)
        return selection;
    if (type.kind == ItemKind::node && !std::holds_alternative<Value>(selection->item) && !type.node.type &&
        are_all(*selection, type.node))
        return selection;
    if (type.kind != ItemKind::atomic)
        return refuse(expr, "it may not have the declared type");

    const bool wants_string = type.atomic == AtomicType::string;
    MaybeValue result = atomize(expr, *selection, wants_string ? Flavor::text : Flavor::typed);
    if (result && wants_string && result->is_text())
        result = string_twin(sql_, *result);
    else if (result && type.atomic == AtomicType::float64 &&
             (is_numeric(result->type) || result->type == AtomicType::untyped_atomic))
        result = result->is_text() ? as_number(sql_, *result) : cast_twin(sql_, *result, type.atomic);
    if (!result || !derives_from(result->type, type.atomic))
        return refuse(expr, "it may not have the declared type");
    if (is_checked && selection->within)
        return no_twin(expr);
    if (is_checked)
        return Selection{{}, result->as(sql_.provided(sql_.is_true(is_there), result->sql))};
    selection->item = *result;
    return selection;
}

const Scalar* Translator::presence(const Selection& selection) {
    if (const Value* value = std::get_if<Value>(&selection.item))
        return sql_.is_present(value->sql);
    if (const Stored* stored = std::get_if<Stored>(&selection.item))
        return stored_presence(sql_, *stored);
    const Field* field = std::get_if<Field>(&selection.item);
    if (!field)
        return sql_.truth(true);
    const Scalar* column = sql_.column(*field->table, *field->column);
    // Empty text makes no node.
    const MaybeValue text = field->is_text_node ? column_text_twin(sql_, column) : std::nullopt;
    return text && !column->type->column_type ? sql_.compare(text->sql, Comparison::ne, sql_.text(""))
                                              : sql_.is_present(column);
}

MaybeValue Translator::atomize(const Expr& expr, Selection& selection, Flavor flavor) {
    if (const Value* value = std::get_if<Value>(&selection.item))
        return *value;
    if (const Stored* stored = std::get_if<Stored>(&selection.item)) {
        const Scalar* text = stored_string_value(sql_, *stored);
        if (!text)
            return refuse(expr, "no one column holds its text");
        if (stored->is_text_node)
            selection.rows.require(presence(selection));
        return plain_value(text, AtomicType::untyped_atomic);
    }
    const Field* field = std::get_if<Field>(&selection.item);
    if (!field)
        return refuse(expr, "it is the text of a whole tuple");
    const Scalar* column = sql_.column(*field->table, *field->column);
    if (field->is_text_node && !column->type->column_type)
        selection.rows.require(presence(selection));
    const bool as_text = field->is_text_node || flavor == Flavor::text;
    const MaybeValue result = as_text ? column_text_twin(sql_, column) : column_twin(sql_, column);
    return result ? result : refuse(expr, "SQL cannot compute with the column's type as XQuery does");
}

MaybeValue Translator::value(const Expr& expr, Flavor flavor) {
    std::optional<Selection> selection = select(expr, flavor);
    return selection ? value_of(expr, std::move(*selection), flavor) : std::nullopt;
}

MaybeValue Translator::value_of(const Expr& expr, Selection selection, Flavor flavor) {
    if (!selection.is_single() && (selection.within || !has_one_row_at_most(*selection.rows.joined(sql_))))
        return refuse(expr, "it may be more than one item");
    MaybeValue result = atomize(expr, selection, flavor);
    if (!result || (selection.is_single() && selection.rows.conditions.empty()))
        return result;
    if (result->sum_or_null)
        return no_twin(expr);
    const Scalar* exact = sql_.cast(result->sql, result->sql->type);
    if (selection.is_single())
        return result->as(sql_.choose(sql_.all(selection.rows.conditions), exact));

    // A lookup by key. As an aggregate, it can become a join like any other.
    Relation* rows = selection.rows.joined(sql_);
    if (!reads_from(*exact, *rows))
        return no_twin(expr);
    const SqlType* type = result->is_text() ? sql_.type(SqlKind::text) : exact->type;
    const scalar::AggregateCall only = {result->type == AtomicType::boolean ? "bool_or" : "max"};
    return result->as(sql_.aggregate(rows, sql_.make(only, type, {exact}), nullptr));
}

}  // namespace xq
