// Cuts a document into the rows of a collection. It holds only the rows of the elements that are open.
//
// It loses nothing, whatever the path table says: a node that has no path is kept in a layout, as markup.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "catalog/layout.h"
#include "collection/shredder_notes.h"
#include "xdm/tree/xml_events.h"

namespace xq {

struct ShreddedRow {
    struct Value {
        std::size_t column;
        std::size_t start;  // in `text`
        std::size_t size;
    };

    const StoredTable* table = nullptr;
    Position node_id = 0;
    Position parent_id = 0;
    int parent_code = 0;
    Position last_id = 0;
    std::string layout;
    std::string text;
    std::vector<Value> values;  // the other columns are NULL
};

class RowSink {
public:
    virtual ~RowSink() = default;
    virtual void add(const ShreddedRow& row) = 0;  // after the rows that lie in it
};

// What the table of documents holds, besides the URI.
struct DocumentRow {
    Position node_id = 0;
    Position last_id = 0;
    std::string layout;
    std::string namespaces;
};

class Shredder final : public XmlEvents {
public:
    Shredder(const Collection& collection, Position document, RowSink& sink, MarkupNotes& notes);

    void start_element(const QName& name, std::span<const NamespaceBinding> declarations,
                       std::span<const Attribute> attributes) override;
    void end_element() override;
    void text(std::string_view piece) override;
    void comment(std::string_view text) override;
    void processing_instruction(std::string_view target, std::string_view text) override;
    DocumentRow finish();

private:
    // A path that is no entry, made ready for looking up its children.
    struct Place {
        struct Child {
            const StoredPath* path;
            Place* place = nullptr;    // once it has been needed
            std::size_t taken_in = 0;  // the number of open rows when it last got its one node
        };
        using Children = std::unordered_map<QName, Child, QNameHash>;

        const StoredPath* path = nullptr;
        Children elements;
        Children attributes;
    };

    struct OpenRow {
        ShreddedRow row;
        std::size_t taken_before = 0;
        // The run that the layout ends in, if it has any entries. What follows its latest row is `pending`:
        // the prefix of another row, or more of the layout.
        std::vector<int> run_entries;
        Position run_start = 0;
        Position run_end = 0;
        std::string pending;
    };

    struct OpenElement {
        Place* place;  // of markup, that of the nearest element with a path
        bool is_markup;
        std::size_t bindings_before;
        bool has_children = false;
    };

    OpenRow& open_row() { return rows_[row_count_ - 1]; }
    Place& place_of(const StoredPath& path);
    Position next_position();
    void begin_row(const StoredTable& table);
    void enter_table(const StoredPath& entry);
    void end_row();
    void end_run();
    std::string& leaf_layout();
    void write_text();
    void write_remark(LayoutMark mark);
    void write_attribute(const Attribute& attribute);
    void declare(std::span<const NamespaceBinding> declarations, std::string& layout);
    const std::string& inherited_bindings();
    void check_row_size();

    RowSink& sink_;
    MarkupNotes& notes_;
    std::unordered_map<const StoredPath*, Place> places_;
    Position position_;         // the latest one given out
    std::deque<OpenRow> rows_;  // the first row_count_ are open; the others keep their buffers
    std::size_t row_count_ = 0;
    std::vector<OpenElement> elements_;
    std::vector<std::pair<Place::Child*, std::size_t>> taken_;  // what to put back when a row ends
    std::string text_;                                          // of the current text node
    std::string value_;  // what precedes it in the column of an element without child paths
    NamespaceBindings bindings_;
    NamespaceBindings root_bindings_;
    std::optional<std::string> inherited_bindings_;  // until bindings_ changes
};

}  // namespace xq
