#include "plan/operators.h"

#include "xdm/cast.h"
#include "xdm/host.h"

namespace xq {
namespace {

class RowItems final : public Iterator {
public:
    RowItems(const Stream& stream, const Expr& body, Frame& frame, const Focus& focus)
        : stream_(stream),
          body_(body),
          frame_(frame),
          focus_(focus),
          streams_(*Execution::of(frame).streams) {
        streams_.start(stream);
    }

    std::optional<Item> next() override {
        for (;;) {
            if (std::optional<Item> item = items_ ? items_->next() : std::nullopt)
                return item;
            items_.reset();
            if (!streams_.next(stream_))
                return std::nullopt;
            items_ = iterate(body_, frame_, focus_);
        }
    }

private:
    const Stream& stream_;
    const Expr& body_;
    Frame& frame_;
    Focus focus_;
    Streams& streams_;
    std::unique_ptr<Iterator> items_;
};

}  // namespace

std::unique_ptr<Iterator> EachRow::iterate(const Expr& expr, Frame& frame, const Focus& focus) const {
    return std::make_unique<RowItems>(stream, expr[0], frame, focus);
}

Sequence RowNode::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    Execution& execution = Execution::of(frame);
    const Node tuple = build_tuple(layout, execution.streams->row(*stream), execution.characters);
    if (!column)
        return tuple;
    const Tree& tree = tuple.tree();
    for (std::uint32_t child = 1; child < tree.size(); child = tree.end(child)) {
        if (tree.name(child) != column->name)
            continue;
        if (!is_text_node)
            return tuple.at(child);
        return tree.end(child) > child + 1 ? tuple.at(child + 1) : Sequence();
    }
    return {};
}

Sequence StoredNode::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    Execution& execution = Execution::of(frame);
    const Cell* cells = execution.streams->row(*row.stream);
    if (cells[row.cell].is_null)
        return {};
    const StoredPath& path =
        path_id ? *view->collection.paths_by_id.at(static_cast<int>(cells[path_id->cell].as_bigint()))
                : *paths[0];
    StoredNodes& nodes = execution.stored_nodes(*view);
    const Position position = cells[row.cell].as_bigint();
    const Node node = path.kind == NodeKind::document && with_identity
                          ? nodes.document(position)
                          : nodes.build(path, position, with_identity);
    if (!node || !is_text_node)
        return node ? node : Sequence();
    const std::uint32_t child = node.tree().first_child(0);
    return child < node.tree().size() ? node.at(child) : Sequence();
}

Sequence RowValue::evaluate(const Expr& /*expr*/, Frame& frame, const Focus& /*focus*/) const {
    Execution& execution = Execution::of(frame);
    const Cell value = execution.streams->row(*cell.stream)[cell.cell];
    if (value.is_null)
        return {};
    const std::string_view text = sql_type->text(value);
    if (is_string_like(type)) {
        execution.characters.note(text, source);
        return text.empty() && is_absent_when_empty ? Sequence() : Atomic::from_text(text, type);
    }
    Atomic typed = column_value(text, type);
    if (from_column)
        return typed;
    // A computation on a column's NaN or infinity gives a double.
    return is_special_number(typed) ? untyped_to_double(typed) : typed.with_type(typed.type());
}

}  // namespace xq
