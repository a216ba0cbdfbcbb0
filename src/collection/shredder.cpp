#include "collection/shredder.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <unordered_set>

#include "xdm/characters.h"
#include "xdm/error.h"

namespace xq {
namespace {

// With its escapes it must stay below the 1 GB that the server can hold.
constexpr std::size_t max_row_size = 500 << 20;

void put_mark(std::string& layout, LayoutMark mark) {
    layout.push_back(static_cast<char>(mark));
}

void put_number(std::string& layout, std::int64_t number) {
    std::array<char, 20> digits;
    layout.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr - digits.data());
}

void put_field(std::string& layout, LayoutMark mark, std::string_view field) {
    put_mark(layout, mark);
    append_layout_field(layout, field);
}

void put_prefix(std::string& layout, const QName& name) {
    if (!name.prefix().empty())
        put_field(layout, LayoutMark::prefix, name.prefix());
}

void put_binding(std::string& layout, const NamespaceBinding& binding) {
    put_field(layout, LayoutMark::binding, binding.prefix);
    append_layout_field(layout, binding.uri);
}

}  // namespace

Shredder::Shredder(const Collection& collection, Position document, RowSink& sink, MarkupNotes& notes)
    : sink_(sink), notes_(notes), position_(document) {
    begin_row(collection.documents());
    open_row().row.node_id = document;
    put_mark(open_row().row.layout, LayoutMark::element);
    elements_.push_back({&place_of(*collection.documents().top), false, 0});
}

DocumentRow Shredder::finish() {
    end_run();
    ShreddedRow& row = open_row().row;
    put_mark(row.layout, LayoutMark::end);
    DocumentRow document = {row.node_id, position_, std::move(row.layout), {}};
    for (const NamespaceBinding& binding : root_bindings_)
        put_binding(document.namespaces, binding);
    return document;
}

Shredder::Place& Shredder::place_of(const StoredPath& path) {
    Place& place = places_[&path];
    if (!place.path) {
        place.path = &path;
        for (const StoredPath* child : path.children)
            (child->kind == NodeKind::attribute ? place.attributes : place.elements)[child->name] = {child};
    }
    return place;
}

Position Shredder::next_position() {
    if (document_of(position_) + ((Position{1} << document_shift) - 1) == position_)
        throw LimitExceeded("document has more than 4,294,967,295 nodes", "Store it as several documents.");
    return ++position_;
}

void Shredder::check_row_size() {
    const OpenRow& open = open_row();
    if (open.row.layout.size() + open.row.text.size() + open.pending.size() + value_.size() + text_.size() >
        max_row_size)
        throw LimitExceeded(
            "an element holds more than 500 MB of text and markup that would share one row",
            "Only elements that repeat outside mixed and open content get rows of their own.");
}

void Shredder::begin_row(const StoredTable& table) {
    if (row_count_++ == rows_.size())
        rows_.emplace_back();
    OpenRow& open = open_row();
    open.row.table = &table;
    open.row.layout.clear();
    open.row.text.clear();
    open.row.values.clear();
    open.taken_before = taken_.size();
}

void Shredder::enter_table(const StoredPath& entry) {
    OpenRow& parent = open_row();
    if (parent.run_entries.empty())
        parent.run_start = position_;
    if (std::find(parent.run_entries.begin(), parent.run_entries.end(), entry.id) == parent.run_entries.end())
        parent.run_entries.push_back(entry.id);
    begin_row(*entry.leads_to);
    ShreddedRow& row = open_row().row;
    row.node_id = position_ + 1;
    row.parent_id = parent.row.node_id;
    row.parent_code = entry.id;
    row.layout.swap(parent.pending);
    if (bindings_.size() > root_bindings_.size())
        row.layout += inherited_bindings();
}

void Shredder::end_row() {
    OpenRow& open = open_row();
    open.row.last_id = position_;
    sink_.add(open.row);
    for (; taken_.size() > open.taken_before; taken_.pop_back())
        taken_.back().first->taken_in = taken_.back().second;
    --row_count_;
    open_row().run_end = position_;
}

void Shredder::end_run() {
    OpenRow& open = open_row();
    if (open.run_entries.empty())
        return;
    std::string& layout = open.row.layout;
    put_mark(layout, LayoutMark::run);
    put_number(layout, open.run_end - open.run_start);
    for (const int entry : open.run_entries)
        put_number(layout += ',', entry);
    layout += open.pending;
    open.pending.clear();
    open.run_entries.clear();
}

// Where text, comments and processing instructions go.
std::string& Shredder::leaf_layout() {
    OpenRow& open = open_row();
    return open.run_entries.empty() ? open.row.layout : open.pending;
}

const std::string& Shredder::inherited_bindings() {
    if (!inherited_bindings_) {
        std::string layout;
        std::unordered_set<std::string_view> seen;
        for (std::size_t index = bindings_.size(); index-- > root_bindings_.size();) {
            const NamespaceBinding& binding = bindings_[index];
            if (seen.insert(binding.prefix).second &&
                find_namespace(root_bindings_, binding.prefix) != binding.uri)
                put_binding(layout, binding);
        }
        inherited_bindings_ = std::move(layout);
    }
    return *inherited_bindings_;
}

void Shredder::declare(std::span<const NamespaceBinding> declarations, std::string& layout) {
    for (const NamespaceBinding& binding : declarations) {
        put_binding(layout, binding);
        bindings_.push_back(binding);
        inherited_bindings_.reset();
    }
    if (elements_.size() == 1)
        root_bindings_ = bindings_;
}

void Shredder::start_element(const QName& name, std::span<const NamespaceBinding> declarations,
                             std::span<const Attribute> attributes) {
    write_text();
    OpenElement& parent = elements_.back();
    parent.has_children = true;
    Place::Child* child = nullptr;
    if (!parent.is_markup) {
        const auto found = parent.place->elements.find(name);
        if (found != parent.place->elements.end() && found->second.taken_in != row_count_)
            child = &found->second;
    }

    const bool has_own_row = child && child->path->is_entry();
    if (has_own_row)
        enter_table(*child->path);
    else
        end_run();
    std::string& layout = open_row().row.layout;
    if (child) {
        if (!child->place)
            child->place = &place_of(child->path->content());
        put_mark(layout, LayoutMark::element);
        if (!has_own_row) {
            put_number(layout, child->path->id);
            taken_.emplace_back(child, std::exchange(child->taken_in, row_count_));
        }
        put_prefix(layout, name);
    } else {
        put_field(layout, LayoutMark::markup_element, name.lexical());
        notes_.add(*parent.place->path, MarkupNote::Kind::element, name);
        check_row_size();
    }
    next_position();

    const OpenElement element = {child ? child->place : parent.place, !child, bindings_.size()};
    if (!declarations.empty())
        declare(declarations, layout);
    elements_.push_back(element);
    for (const Attribute& attribute : attributes)
        write_attribute(attribute);
}

void Shredder::write_attribute(const Attribute& attribute) {
    const OpenElement& element = elements_.back();
    const Place::Children& known = element.place->attributes;
    const auto found = element.is_markup ? known.end() : known.find(attribute.name);
    ShreddedRow& row = open_row().row;
    if (found != known.end()) {
        const StoredPath& path = *found->second.path;
        put_mark(row.layout, LayoutMark::attribute);
        put_number(row.layout, path.id);
        put_prefix(row.layout, attribute.name);
        row.values.push_back({path.column, row.text.size(), attribute.value.size()});
        row.text += attribute.value;
    } else {
        put_field(row.layout, LayoutMark::markup_attribute, attribute.name.lexical());
        append_layout_field(row.layout, attribute.value);
        notes_.add(*element.place->path, MarkupNote::Kind::attribute, attribute.name);
    }
    if (attribute.role != IdRole::none)
        put_mark(row.layout, attribute.role == IdRole::id ? LayoutMark::id : LayoutMark::idrefs);
    next_position();
}

void Shredder::end_element() {
    const OpenElement element = elements_.back();
    const StoredPath& path = *element.place->path;
    const bool has_column = !element.is_markup && path.column != StoredPath::no_column;
    ShreddedRow& row = open_row().row;
    // The token for the rest of the column stands even where that is empty, so that an UPDATE shows.
    const bool ends_in_column = has_column && (element.place->elements.empty() || !element.has_children);
    if (ends_in_column) {
        put_mark(row.layout, LayoutMark::value);
        next_position();
    } else {
        write_text();
        end_run();
    }
    if (has_column) {
        const std::size_t start = row.text.size();
        row.text.append(value_).append(text_);
        row.values.push_back({path.column, start, row.text.size() - start});
        value_.clear();
        text_.clear();
    }
    put_mark(row.layout, LayoutMark::end);

    if (bindings_.size() > element.bindings_before) {
        bindings_.resize(element.bindings_before);
        inherited_bindings_.reset();
    }
    elements_.pop_back();
    if (!element.is_markup && path.is_top())
        end_row();
}

void Shredder::text(std::string_view piece) {
    text_ += piece;
    check_row_size();
}

void Shredder::write_text() {
    if (text_.empty())
        return;
    const Place& place = *elements_.back().place;
    std::string& layout = leaf_layout();
    if (place.elements.empty() && place.path->column != StoredPath::no_column) {
        put_mark(layout, LayoutMark::value);
        put_number(layout, std::ssize(text_));
        value_ += text_;
    } else if (is_all_space(text_)) {
        layout += text_;
    } else {
        put_field(layout, LayoutMark::text, text_);
    }
    text_.clear();
    next_position();
}

void Shredder::write_remark(LayoutMark mark) {
    write_text();
    check_row_size();
    if (const StoredPath& path = *elements_.back().place->path; path.column != StoredPath::no_column)
        notes_.add(path, MarkupNote::Kind::comment, {});
    put_mark(leaf_layout(), mark);
    next_position();
}

void Shredder::comment(std::string_view text) {
    write_remark(LayoutMark::comment);
    append_layout_field(leaf_layout(), text);
}

void Shredder::processing_instruction(std::string_view target, std::string_view text) {
    write_remark(LayoutMark::instruction);
    append_layout_field(leaf_layout(), target);
    append_layout_field(leaf_layout(), text);
}

}  // namespace xq
