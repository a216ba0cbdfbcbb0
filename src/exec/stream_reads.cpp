// The evaluator's way to the rows of streams.
#include "exec/execution.h"
#include "exec/nodes/row_tree.h"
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

std::unique_ptr<Iterator> Execution::for_each_row(const Stream& stream, const Expr& body, Frame& frame,
                                                  const Focus& focus) {
    return std::make_unique<RowItems>(stream, body, frame, focus);
}

Sequence Execution::read(const RowNode& reader) {
    const Node tuple = build_tuple(reader.layout, streams->row(*reader.stream), characters);
    if (!reader.column)
        return tuple;
    const Tree& tree = tuple.tree();
    for (std::uint32_t child = 1; child < tree.size(); child = tree.end(child)) {
        if (tree.name(child) != reader.column->name)
            continue;
        if (!reader.is_text_node)
            return tuple.at(child);
        return tree.end(child) > child + 1 ? tuple.at(child + 1) : Sequence();
    }
    return {};
}

Sequence Execution::read(const StoredNode& reader) {
    const Cell* cells = streams->row(*reader.row.stream);
    if (cells[reader.row.cell].is_null)
        return {};
    const StoredPath& path = reader.path_id ? *reader.view->collection.paths_by_id.at(
                                                  static_cast<int>(cells[reader.path_id->cell].as_bigint()))
                                            : *reader.paths[0];
    StoredNodes& nodes = stored_nodes(*reader.view);
    const Position position = cells[reader.row.cell].as_bigint();
    const Node node = path.kind == NodeKind::document && reader.with_identity
                          ? nodes.document(position)
                          : nodes.build(path, position, reader.with_identity);
    if (!node || !reader.is_text_node)
        return node ? node : Sequence();
    const std::uint32_t child = node.tree().first_child(0);
    return child < node.tree().size() ? node.at(child) : Sequence();
}

Sequence Execution::read(const RowValue& reader) {
    const Cell value = streams->row(*reader.cell.stream)[reader.cell.cell];
    if (value.is_null)
        return {};
    const std::string_view text = reader.sql_type->text(value);
    if (is_string_like(reader.type)) {
        characters.note(text, reader.origin);
        return text.empty() && reader.is_absent_when_empty ? Sequence()
                                                           : Atomic::from_text(text, reader.type);
    }
    return value_from_sql(text, reader.type, reader.from_column);
}

}  // namespace xq
