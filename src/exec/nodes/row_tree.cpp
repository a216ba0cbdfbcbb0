#include "exec/nodes/row_tree.h"

#include <algorithm>
#include <compare>

#include "xdm/host.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/tree/tree_builder.h"

namespace xq {
namespace {

class RowOrigin final : public TreeOrigin {
public:
    explicit RowOrigin(const BaseView& view) : view_(view) {}

    void start_row(std::uint32_t index, const RowLayout& layout, const Cell* row) {
        landmarks_.push_back({index, rows_++, 0});
        for (const RowLayout::Entry& part : layout.key) {
            const Cell cell = row[part.cell];
            keys_.push_back(cell.is_null ? std::nullopt : std::optional(part.column->type->keep(cell)));
        }
    }
    void start_column(std::uint32_t index, const Column& column) {
        landmarks_.push_back(
            {index, rows_ - 1, static_cast<std::uint32_t>(view_.table.position(column) + 1)});
    }

    std::uint64_t document() const override { return view_.serial; }

    int compare(std::uint32_t index, const TreeOrigin& other_origin,
                std::uint32_t other_index) const override {
        const auto& other = static_cast<const RowOrigin&>(other_origin);
        const Landmark* here = landmark_before(index);
        const Landmark* there = other.landmark_before(other_index);
        if (!here || !there)
            return sign(std::pair(here != nullptr, here ? 0 : index) <=>
                        std::pair(there != nullptr, there ? 0 : other_index));
        if (const int order = compare_keys(here->row, other, there->row))
            return order;
        return sign(std::pair(here->column, index - here->index) <=>
                    std::pair(there->column, other_index - there->index));
    }

private:
    // The start of a tuple (column 0) or of one of its columns.
    struct Landmark {
        std::uint32_t index;
        std::uint32_t row;
        std::uint32_t column;
    };

    static int sign(std::strong_ordering order) { return std::is_lt(order) ? -1 : std::is_gt(order) ? 1 : 0; }

    // Null for the document node and the root element.
    const Landmark* landmark_before(std::uint32_t index) const {
        const auto after = std::partition_point(landmarks_.begin(), landmarks_.end(),
                                                [&](const Landmark& mark) { return mark.index <= index; });
        return after == landmarks_.begin() ? nullptr : &*(after - 1);
    }

    int compare_keys(std::size_t row, const RowOrigin& other, std::size_t other_row) const {
        const std::vector<const Column*>& key = view_.table.key;
        for (std::size_t part = 0; part < key.size(); ++part) {
            const auto& left = keys_[row * key.size() + part];
            const auto& right = other.keys_[other_row * key.size() + part];
            if (left == right)
                continue;
            if (!left || !right)
                return left ? -1 : 1;
            if (const int order = key[part]->type->compare(*left, *right, key[part]->collation.id))
                return order;
        }
        return 0;
    }

    const BaseView& view_;
    std::uint32_t rows_ = 0;
    std::vector<Landmark> landmarks_;
    std::vector<std::optional<std::string>> keys_;
};

void add_tuple(TreeBuilder& builder, RowOrigin* origin, const RowLayout& layout, const Cell* row,
               InvalidCharacters& characters) {
    if (origin)
        origin->start_row(builder.next_index(), layout, row);
    builder.start_element(tuple_name());
    for (const auto& [column, cell] : layout.columns) {
        if (row[cell].is_null)
            continue;
        if (origin)
            origin->start_column(builder.next_index(), *column);
        builder.start_element(column->name);
        column->type->build(row[cell], builder, ColumnText(characters, column->description));
        builder.end();
    }
    builder.end();
}

Ref<RowOrigin> make_origin(const RowLayout& layout) {
    return layout.key.empty() ? Ref<RowOrigin>() : make_ref<RowOrigin>(*layout.view);
}

}  // namespace

Node build_tuple(const RowLayout& layout, const Cell* row, InvalidCharacters& characters) {
    const Ref<RowOrigin> origin = make_origin(layout);
    TreeBuilder builder;
    add_tuple(builder, origin.get(), layout, row, characters);
    return builder.finish(origin);
}

Node build_tuple(const BaseView& source, const SourceRow& row) {
    const RowLayout layout = {&source, {}, {{source.table.key[0], 0}}};
    const Cell key = Cell::of_bigint(static_cast<std::int64_t>(row.position));
    const Ref<RowOrigin> origin = make_origin(layout);
    TreeBuilder builder;
    origin->start_row(builder.next_index(), layout, &key);
    builder.start_element(tuple_name());
    for (const Column* column : source.read_columns()) {
        const std::optional<std::string>& text = row.values[source.table.position(*column)];
        if (!text)
            continue;
        origin->start_column(builder.next_index(), *column);
        builder.start_element(column->name);
        if (column->type->column_type)
            builder.set_column_type(*column->type->column_type);
        if (column->type->kind == SqlKind::xml)
            read_xml(*text, builder);
        else
            builder.add_text(*text);
        builder.end();
    }
    return builder.finish(origin);
}

Node build_document(const RowLayout& layout, Cursor& rows, InvalidCharacters& characters) {
    const Ref<RowOrigin> origin = make_origin(layout);
    TreeBuilder builder;
    builder.start_document();
    builder.start_element(layout.view->table.name);
    while (const Cell* row = rows.next()) {
        check_interrupts();
        add_tuple(builder, origin.get(), layout, row, characters);
    }
    return builder.finish(origin);
}

}  // namespace xq
