// Replays stored nodes as events, in one pass over their rows and in memory that grows only with their depth.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "catalog/layout.h"
#include "exec/nodes/stored_rows.h"
#include "xdm/tree/xml_events.h"

namespace xq {

class StoredReader {
public:
    explicit StoredReader(CollectionView& view) : rows(view) {}

    // The element or document with this path in that row. Its start tag declares all that is in scope.
    void replay(const StoredPath& path, Position row, XmlEvents& events);
    // It lasts until the next call. Nothing if it is absent.
    std::optional<XmlEvents::Attribute> attribute(const StoredPath& path, Position row);

    // Of the node in the latest event; for an element, its attributes follow.
    Position position() const { return position_; }

    StoredRows rows;

private:
    // A row that is being read.
    struct OpenRow {
        Ref<const StoredRow> row;
        LayoutReader layout;
        std::size_t depth;                         // of its parent
        std::vector<const StoredTable*> run = {};  // the tables of the run that it is in
        Position run_end = 0;
    };
    struct OpenElement {
        const StoredPath* path;  // null for markup
        std::size_t bindings;    // in scope before it
        std::size_t owner;       // the nearest one that has a path
        std::string_view value;  // what is left of its column
    };

    void read(const StoredPath& path, Position row);
    void enter_row(Ref<const StoredRow> row);
    void continue_run(OpenRow& open);
    void read_token(OpenRow& open);
    void start_element(OpenRow& open, const LayoutToken& token);
    void read_attribute(OpenRow& open);
    void end_element();
    std::string_view take_value(const LayoutToken& token);
    const StoredPath& path_of(const LayoutToken& token, const OpenRow& open, NodeKind kind) const;
    const QName& name(std::string_view uri, std::string_view prefix, std::string_view local);
    const QName& markup_name(std::string_view lexical, NodeKind kind);
    const QName& path_name(const StoredPath& path, LayoutReader& layout);

    // What is being looked for; no events go out before it is found.
    const StoredPath* target_ = nullptr;
    std::size_t target_depth_ = 0;
    bool has_ended_ = false;
    XmlEvents* events_ = nullptr;
    std::optional<std::size_t> found_attribute_;

    Position position_ = 0;
    std::deque<OpenRow> open_rows_;
    std::vector<OpenElement> open_elements_;
    NamespaceBindings bindings_;
    std::vector<XmlEvents::Attribute> attributes_;
    std::deque<std::string> attribute_values_;
    std::map<std::string, QName, std::less<>> names_;
};

// The content of the document at that position.
void replay_document(Database& database, const Collection& collection, Position document, XmlEvents& events);

}  // namespace xq
