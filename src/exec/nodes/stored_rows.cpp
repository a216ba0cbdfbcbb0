#include "exec/nodes/stored_rows.h"

#include "catalog/layout.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Opening a cursor anew costs about as much as passing over this many rows.
constexpr int most_rows_skipped = 48;
constexpr std::size_t fixed_columns = static_cast<std::size_t>(RowColumn::parent_code) + 1;

}  // namespace

std::optional<std::string_view> StoredRow::value(std::size_t column) const {
    if (column >= values.size() || values[column].start == std::string::npos)
        return std::nullopt;
    return std::string_view(text).substr(values[column].start, values[column].size);
}

StoredRows::TableState& StoredRows::state_of(const StoredTable& table) {
    TableState& state = tables_[&table];
    state.parts.resize(table.parts.size());
    return state;
}

void StoredRows::seek(const StoredTable& table, std::size_t part, PartCursor& state, Position from) {
    const auto advance = [&](Position passed) {
        state.from = none;  // in case of an error
        state.head = state.cursor->next();
        state.position = state.head ? state.head[0].as_bigint() : none;
        state.from = passed;
    };
    for (int skipped = 0; state.position < from && state.from <= from && skipped < most_rows_skipped;
         ++skipped)
        advance(state.position + 1);
    if (state.from <= from && state.position >= from && state.cursor)
        return;
    check_interrupts();
    const Argument start = Cell::of_bigint(from);
    state.cursor.reset();
    state.cursor = view.rows_from(table, part).open({&start, 1});
    advance(from);
}

Position StoredRows::next_position(const StoredTable& table, Position from) {
    PartCursor& state = state_of(table).parts[0];
    seek(table, 0, state, from);
    return state.position;
}

Ref<const StoredRow> StoredRows::row(const StoredTable& table, Position position) {
    TableState& state = state_of(table);
    if (state.latest && state.latest->node_id == position)
        return state.latest;
    for (std::size_t part = 0; part < state.parts.size(); ++part)
        seek(table, part, state.parts[part], position);
    if (state.parts[0].position != position || !state.parts[0].head)
        damaged_layout("the row of its parent or document is missing");

    // The buffers of the row before serve again, unless it is still being read.
    Ref<StoredRow> row = std::exchange(state.latest, {});
    if (!row || row->is_shared())
        row = make_ref<StoredRow>();
    const SqlType& text_type = view.database.builtin_type(SqlKind::text);
    const auto text = [&](Cell cell) { return cell.is_null ? std::string_view() : text_type.text(cell); };
    const Cell* const cells = state.parts[0].head;
    const auto cell = [&](RowColumn column) { return cells[static_cast<std::size_t>(column)]; };
    row->table = &table;
    row->node_id = position;
    row->last_id = cell(RowColumn::last_id).as_bigint();
    if (&table == &view.collection.documents()) {
        row->uri = text(cell(RowColumn::parent_id));
        row->namespaces = text(cell(RowColumn::parent_code));
    } else {
        row->parent_id = cell(RowColumn::parent_id).as_bigint();
        row->parent_code = static_cast<int>(cell(RowColumn::parent_code).as_bigint());
    }
    row->text = text(cell(RowColumn::layout));
    row->layout_size = row->text.size();

    row->values.assign(table.columns.size(), {});
    for (std::size_t part = 0; part < state.parts.size(); ++part) {
        if (state.parts[part].position != position)
            continue;
        const Cell* next = state.parts[part].head + (part == 0 ? fixed_columns : 1);
        for (std::size_t column = 0; column < table.columns.size(); ++column) {
            if (table.columns[column].part != part || (next++)->is_null)
                continue;
            const std::string_view value = text(next[-1]);
            row->values[column] = {row->text.size(), value.size()};
            row->text += value;
        }
    }
    state.latest = row;
    return row;
}

}  // namespace xq
