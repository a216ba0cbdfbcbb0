#include <set>

#include "syntax/walk.h"
#include "translate/plan/operators.h"
#include "translate/plan/planner.h"

namespace xq {
namespace {

// The outermost stream that has all that the scalar reads, so that a parent's value is fetched once.
Stream& supplier(Stream* innermost, const Ranges& ranges) {
    Stream* stream = innermost;
    while (stream->parent && std::none_of(ranges.begin(), ranges.end(),
                                          [&](const Range* range) { return stream->rows.contains(range); }))
        stream = stream->parent;
    return *stream;
}

void describe_text_columns(const Scalar& scalar, std::set<std::string>& descriptions) {
    check_stack();
    if (scalar.column() && !scalar.type->column_type)
        descriptions.insert(scalar.column()->description);
    const auto* output = scalar.as<scalar::Output>();
    const auto* subquery = scalar.as<scalar::Subquery>();
    for (const Scalar* argument : output     ? output->origins
                                  : subquery ? subquery->rows->outputs
                                             : scalar.arguments)
        describe_text_columns(*argument, descriptions);
}

std::string describe_origin(const Scalar& scalar) {
    std::set<std::string> descriptions;
    describe_text_columns(scalar, descriptions);
    std::string joined;
    for (const std::string& description : descriptions)
        joined += (joined.empty() ? "" : " or ") + description;
    return joined.empty() ? "the result" : joined;
}

// The columns that "*", "(a, b)" or "(a | b)" picks from a tuple; false if it does anything else.
bool pick_columns(const Expr& picker, const Expr& origin, const ViewNode& tuple,
                  std::set<const Column*>& columns) {
    check_stack();
    if (picker.kind == ExprKind::sequence || picker.kind == ExprKind::node_union) {
        return std::all_of(picker.operands.begin(), picker.operands.end(),
                           [&](const Expr* part) { return pick_columns(*part, origin, tuple, columns); });
    }
    if (picker.kind != ExprKind::step || picker.operands.size() != 1 ||
        picker.as<Step>().axis != Axis::child || picker.as<Step>().test.type ||
        (&picker != &origin && picker[0].kind != ExprKind::context_item))
        return false;
    for (const ViewNode* node : follow(tuple, Axis::child, picker.as<Step>().test))
        columns.insert(node->column);
    return true;
}

}  // namespace

RowLayout lay_out(Algebra& algebra, Stream& stream, const Range& table,
                  const std::vector<const Column*>& columns, bool with_identity) {
    const auto fetch = [&](const std::vector<const Column*>& wanted) {
        std::vector<RowLayout::Entry> entries;
        entries.reserve(wanted.size());
        for (const Column* column : wanted)
            entries.push_back({column, stream.add_output(algebra.column(table, *column)).cell});
        return entries;
    };
    RowLayout layout = {table.view, fetch(columns), {}};
    if (with_identity)
        layout.key = fetch(table.view->table.key);
    return layout;
}

Expr* Planner::read(const Expr& origin, const Selection& selection, const Place& place) {
    Expr* item = nullptr;
    if (const Value* value = std::get_if<Value>(&selection.item))
        item = read_value(origin, *value, place);
    else if (const Field* field = std::get_if<Field>(&selection.item))
        item = read_node(origin, *field->table, field, place);
    else if (const Stored* stored = std::get_if<Stored>(&selection.item))
        item = read_stored(origin, *stored, place);
    else
        item = read_node(origin, *std::get<Row>(selection.item).table, nullptr, place);
    if (selection.rows.conditions.empty())
        return item;
    const ExprBuilder build(module_, origin);
    Expr* test = read_condition(origin, plan_.algebra.all(selection.rows.conditions), place);
    return build.make(ExprKind::conditional, {test, item, build.make(ExprKind::sequence)});
}

// Several columns of a row, as in "$row/*" or "$row/(a, b)"; or null.
Expr* Planner::read_columns(const Expr& expr, const Place& place) {
    if ((expr.kind != ExprKind::step && expr.kind != ExprKind::path) || expr[0].kind != ExprKind::variable ||
        place.use == Use::nodes || place.use == Use::truth)
        return nullptr;
    const Binding* bound = translator_.binding(variable_of(expr[0]));
    const Selection* selection = bound ? std::get_if<Selection>(bound) : nullptr;
    const Row* row =
        selection && selection->rows.conditions.empty() ? std::get_if<Row>(&selection->item) : nullptr;
    std::set<const Column*> columns;
    if (!row ||
        !pick_columns(expr.kind == ExprKind::step ? expr : expr[1], expr, row->table->view->tree.tuple(),
                      columns) ||
        columns.size() < 2)
        return nullptr;
    Expr* sequence = ExprBuilder(module_, expr).make(ExprKind::sequence);
    for (const Column* column : columns)
        sequence->operands.push_back(read(expr, {{}, Field{row->table, column}}, place));
    return sequence;
}

Expr* Planner::read_value(const Expr& origin, const Value& value, const Place& place) {
    const ExprBuilder build(module_, origin);
    if (value.sum_or_null) {
        Expr* sum = read_value(origin, value.as(value.sum_or_null), place);
        return build.call("head", {build.make(ExprKind::sequence, {sum, build.literal(Atomic::integer(0))})});
    }
    const Scalar* scalar = plan_.algebra.cast(value.sql, value.sql->type);
    auto reader = std::make_shared<RowValue>();
    reader->cell = supplier(place.stream, scalar->reads).add_output(scalar);
    reader->sql_type = scalar->type;
    reader->type = value.type;
    reader->from_column = value.from_column;
    reader->origin = describe_origin(*scalar);
    Expr* item = build.planned(std::move(reader));
    if (!value.is_utc)
        return item;
    return build.call("adjust-date-to-timezone",
                      {item, build.literal(Atomic::duration({}, AtomicType::day_time_duration))});
}

// NULL comes as the empty sequence, which is false too.
Expr* Planner::read_condition(const Expr& origin, const Scalar* condition, const Place& place) {
    if (condition->is_constant())
        return ExprBuilder(module_, origin).literal(Atomic::boolean(condition->is_truth(true)));
    return read_value(origin, plain_value(condition, AtomicType::boolean), place);
}

Expr* Planner::read_node(const Expr& origin, const Range& table, const Field* field, const Place& place) {
    Stream& stream = supplier(place.stream, {&table});
    const ExprBuilder build(module_, origin);
    if (place.use == Use::existence) {
        Expr* item = build.literal(Atomic::boolean(true));
        if (!field)
            return item;
        Expr* is_present = read_condition(origin, translator_.presence({{}, *field}), place);
        return build.make(ExprKind::conditional, {is_present, item, build.make(ExprKind::sequence)});
    }
    if (field && !field->column->type->is_structured() &&
        (place.use == Use::typed || place.use == Use::text)) {
        const std::optional<AtomicType> column_type = field->column->type->column_type;
        auto reader = std::make_shared<RowValue>();
        reader->cell = stream.add_output(plan_.algebra.column(table, *field->column));
        reader->sql_type = field->column->type;
        reader->from_column = column_type && place.use == Use::typed && !field->is_text_node;
        reader->type = reader->from_column ? *column_type : AtomicType::untyped_atomic;
        reader->is_absent_when_empty = field->is_text_node;
        reader->origin = field->column->description;
        return build.planned(std::move(reader));
    }

    const bool with_identity = place.use == Use::nodes;
    const bool is_alone = field && !(with_identity && table.view->leaves_columns);
    auto reader = std::make_shared<RowNode>();
    reader->stream = &stream;
    reader->layout =
        lay_out(plan_.algebra, stream, table,
                is_alone ? std::vector{field->column} : table.view->read_columns(), with_identity);
    reader->column = field ? field->column : nullptr;
    reader->is_text_node = field && field->is_text_node;
    return build.planned(std::move(reader));
}

Expr* Planner::read_stored(const Expr& origin, const Stored& item, const Place& place) {
    const ExprBuilder build(module_, origin);
    Algebra& sql = plan_.algebra;
    Stream& stream = supplier(place.stream, {item.rows->range});
    if (item.present_paths().empty())
        return build.make(ExprKind::sequence);
    const bool needs_only_text =
        place.use == Use::typed || place.use == Use::text || (place.use == Use::copy && item.is_text_node);
    if (const Scalar* text = needs_only_text ? stored_string_value(sql, item) : nullptr) {
        auto reader = std::make_shared<RowValue>();
        reader->cell = stream.add_output(text);
        reader->sql_type = text->type;
        reader->is_absent_when_empty = item.is_text_node;
        reader->origin = describe_origin(*text);
        Expr* value = build.planned(std::move(reader));
        return place.use == Use::copy ? build.make(ExprKind::text, {value}) : value;
    }

    Expr* node = build.literal(Atomic::boolean(true));
    if (place.use != Use::existence) {
        auto reader = std::make_shared<StoredNode>();
        reader->view = item.view;
        reader->paths = item.present_paths();
        reader->row = stream.add_output(stored_row(sql, item));
        if (reader->paths.size() > 1)
            reader->path_id =
                stream.add_output(sql.cast(stored_path_id(sql, item), sql.type(SqlKind::integer)));
        reader->is_text_node = item.is_text_node;
        reader->with_identity = place.use == Use::nodes || place.use == Use::truth;
        node = build.planned(std::move(reader));
    }
    // Rebuilding finds out by itself that a node is absent, but a column that SQL has set to NULL has the
    // last word.
    const StoredPaths paths = item.present_paths();
    const Scalar* is_present = stored_presence(sql, item);
    const auto has_column = [](const StoredPath* path) { return path->column != StoredPath::no_column; };
    if (is_present == sql.truth(true) ||
        (place.use != Use::existence && std::none_of(paths.begin(), paths.end(), has_column)))
        return node;
    return build.make(ExprKind::conditional,
                      {read_condition(origin, is_present, place), node, build.make(ExprKind::sequence)});
}

}  // namespace xq
