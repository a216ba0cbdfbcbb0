#include "exec/nodes/stored_reader.h"

#include <algorithm>

#include "xdm/ascii.h"
#include "xdm/characters.h"
#include "xdm/host.h"

namespace xq {
namespace {

// Far more than a vocabulary has; it only bounds documents whose names are data.
constexpr std::size_t most_names_kept = 10'000;

NamespaceBinding binding_of(const LayoutToken& token) {
    if (token.mark != LayoutMark::binding || (!token.first.empty() && !is_ncname(token.first)) ||
        token.first == "xmlns")
        damaged_layout("its layout has a bad namespace declaration");
    return {std::string(token.first), std::string(token.second)};
}

// Whatever the tables hold, what is returned must be well-formed.
void check_remark(const LayoutToken& token) {
    const bool is_valid =
        token.mark == LayoutMark::comment
            ? token.first.find("--") == std::string_view::npos && !token.first.ends_with('-')
            : is_ncname(token.first) && !equal_ignoring_case(token.first, "xml") &&
                  token.second.find("?>") == std::string_view::npos;
    if (!is_valid)
        damaged_layout("its layout has a bad comment or processing instruction");
}

}  // namespace

void StoredReader::replay(const StoredPath& path, Position row, XmlEvents& events) {
    events_ = &events;
    read(path, row);
}

std::optional<XmlEvents::Attribute> StoredReader::attribute(const StoredPath& path, Position row) {
    read(path, row);
    if (!found_attribute_)
        return std::nullopt;
    position_ += static_cast<Position>(*found_attribute_) + 1;
    return attributes_[*found_attribute_];
}

void StoredReader::read(const StoredPath& path, Position row) {
    target_ = &path;
    has_ended_ = false;
    found_attribute_.reset();
    open_rows_.clear();
    open_elements_.clear();
    bindings_.clear();
    if (names_.size() > most_names_kept)
        names_.clear();
    if (path.kind != NodeKind::document) {
        const Ref<const StoredRow> document = rows.row(rows.view.collection.documents(), document_of(row));
        for (LayoutReader root(document->namespaces); !root.at_end();)
            bindings_.push_back(binding_of(root.next()));
    }

    position_ = row;
    enter_row(rows.row(*path.table, row));
    while (!has_ended_ && !open_rows_.empty()) {
        check_interrupts();
        OpenRow& open = open_rows_.back();
        if (open.run.empty())
            read_token(open);
        else
            continue_run(open);
    }
}

void StoredReader::enter_row(Ref<const StoredRow> row) {
    const LayoutReader layout(row->layout());
    open_rows_.push_back({std::move(row), layout, open_elements_.size()});
}

// A row that is deleted or hidden is left out with all that is in it.
void StoredReader::continue_run(OpenRow& open) {
    const StoredTable* nearest = nullptr;
    Position next = open.run_end + 1;
    for (const StoredTable* table : open.run) {
        const Position position = position_ < open.run_end ? rows.next_position(*table, position_ + 1) : next;
        if (position < next) {
            nearest = table;
            next = position;
        }
    }
    if (!nearest) {
        open.run.clear();
        position_ = std::max(position_, open.run_end);
        return;
    }
    Ref<const StoredRow> row = rows.row(*nearest, next);
    if (row->parent_id == open.row->node_id)
        enter_row(std::move(row));
    else
        position_ = next;
}

void StoredReader::read_token(OpenRow& open) {
    const LayoutToken token = open.layout.next();
    const bool is_in_prefix = open_elements_.size() == open.depth;
    switch (token.mark) {
    case LayoutMark::element:
    case LayoutMark::markup_element:
        return start_element(open, token);
    case LayoutMark::binding:
        if (target_)
            bindings_.push_back(binding_of(token));
        return;
    case LayoutMark::space:
    case LayoutMark::text:
    case LayoutMark::value: {
        ++position_;
        const std::string_view text = token.mark == LayoutMark::value ? take_value(token) : token.first;
        return target_ || text.empty() ? void() : events_->text(text);
    }
    case LayoutMark::comment:
    case LayoutMark::instruction:
        ++position_;
        if (target_)
            return;
        check_remark(token);
        return token.mark == LayoutMark::comment ? events_->comment(token.first)
                                                 : events_->processing_instruction(token.first, token.second);
    default:
        break;
    }
    if (is_in_prefix || (token.mark != LayoutMark::end && token.mark != LayoutMark::run))
        damaged_layout("its layout has a token out of place");
    if (token.mark == LayoutMark::end)
        return end_element();

    open.run_end = position_ + token.number;
    for (const int id : target_ ? std::vector<int>() : run_entries(token)) {
        const auto entry = rows.view.collection.paths_by_id.find(id);
        if (entry == rows.view.collection.paths_by_id.end() || !entry->second->is_entry())
            damaged_layout("its layout names a path that the path table lacks");
        open.run.push_back(entry->second->leads_to);
    }
    if (open.run.empty())
        position_ = open.run_end;
}

void StoredReader::start_element(OpenRow& open, const LayoutToken& token) {
    const bool is_top = open_elements_.size() == open.depth;
    const bool is_markup = token.mark == LayoutMark::markup_element && !is_top;
    const StoredPath* path = is_top      ? open.row->table->top
                             : is_markup ? nullptr
                                         : &path_of(token, open, NodeKind::element);
    position_ = is_top ? (open_rows_.size() == 1 ? open.row->node_id : std::max(position_, open.row->node_id))
                       : position_ + 1;
    const std::string lexical(token.first);
    const std::size_t outer_bindings = bindings_.size();
    open_elements_.push_back({path, outer_bindings,
                              path ? open_elements_.size() : open_elements_.back().owner,
                              path ? open.row->value(path->column).value_or("") : ""});

    QName element = path ? path_name(*path, open.layout) : QName();
    while (open.layout.is_at(LayoutMark::binding))
        bindings_.push_back(binding_of(open.layout.next()));
    if (!path)
        element = markup_name(lexical, NodeKind::element);
    attributes_.clear();
    attribute_values_.clear();
    while (open.layout.is_at(LayoutMark::attribute) || open.layout.is_at(LayoutMark::markup_attribute))
        read_attribute(open);
    if (has_ended_)
        return;

    const bool is_target = path && path == target_;
    if (is_target) {
        target_ = nullptr;
        target_depth_ = open_elements_.size();
    }
    if (!target_ && (!path || path->kind != NodeKind::document)) {
        const std::span<const NamespaceBinding> all = bindings_;
        events_->start_element(element, is_target ? all : all.subspan(outer_bindings), attributes_);
    }
    position_ += static_cast<Position>(attributes_.size());
}

void StoredReader::read_attribute(OpenRow& open) {
    const LayoutToken token = open.layout.next();
    XmlEvents::Attribute& attribute = attributes_.emplace_back();
    if (token.mark == LayoutMark::markup_attribute) {
        attribute.name = markup_name(token.first, NodeKind::attribute);
        attribute.value = attribute_values_.emplace_back(token.second);
    } else {
        const StoredPath& path = path_of(token, open, NodeKind::attribute);
        attribute.name = path_name(path, open.layout);
        attribute.value = open.row->value(path.column).value_or("");
        if (&path == target_) {
            found_attribute_ = attributes_.size() - 1;
            has_ended_ = true;
        }
    }
    if (open.layout.is_at(LayoutMark::id) || open.layout.is_at(LayoutMark::idrefs))
        attribute.role = open.layout.next().mark == LayoutMark::id ? IdRole::id : IdRole::idrefs;
}

void StoredReader::end_element() {
    const OpenElement element = open_elements_.back();
    if (!target_ && (!element.path || element.path->kind != NodeKind::document))
        events_->end_element();
    has_ended_ = !target_ && open_elements_.size() == target_depth_;
    open_elements_.pop_back();
    bindings_.resize(element.bindings);
    if (open_elements_.size() == open_rows_.back().depth)
        open_rows_.pop_back();
}

// After an UPDATE the lengths in the layout no longer fit the value.
std::string_view StoredReader::take_value(const LayoutToken& token) {
    if (open_elements_.empty())
        return {};
    std::string_view& rest = open_elements_[open_elements_.back().owner].value;
    std::size_t size = token.number < 0 ? rest.size() : std::min<std::size_t>(token.number, rest.size());
    while (size < rest.size() && (rest[size] & 0xC0) == 0x80)
        ++size;
    const std::string_view piece = rest.substr(0, size);
    rest.remove_prefix(size);
    return piece;
}

const StoredPath& StoredReader::path_of(const LayoutToken& token, const OpenRow& open, NodeKind kind) const {
    const auto& paths = rows.view.collection.paths_by_id;
    const auto found = paths.find(static_cast<int>(token.number));
    if (found == paths.end() || found->second->kind != kind || found->second->table != open.row->table)
        damaged_layout("its layout names a path that the path table lacks");
    return *found->second;
}

const QName& StoredReader::name(std::string_view uri, std::string_view prefix, std::string_view local) {
    std::string key;
    key.append(prefix).append(":").append(local).append(" ").append(uri);
    QName& known = names_[key];
    if (!known) {
        if (!is_ncname(local) || (!prefix.empty() && (!is_ncname(prefix) || uri.empty())) ||
            prefix == "xmlns")
            damaged_layout("its layout has a bad name");
        known = QName(uri, prefix, local);
    }
    return known;
}

const QName& StoredReader::markup_name(std::string_view lexical, NodeKind kind) {
    const std::size_t colon = lexical.find(':');
    if (colon == std::string_view::npos)
        return name(kind == NodeKind::element ? find_namespace(bindings_, "") : "", "", lexical);
    const std::string_view prefix = lexical.substr(0, colon);
    return name(find_namespace(bindings_, prefix), prefix, lexical.substr(colon + 1));
}

const QName& StoredReader::path_name(const StoredPath& path, LayoutReader& layout) {
    return layout.is_at(LayoutMark::prefix) ? name(path.name.uri(), layout.next().first, path.name.local())
                                            : path.name;
}

void replay_document(Database& database, const Collection& collection, Position document, XmlEvents& events) {
    CollectionView view(collection, database);
    StoredReader(view).replay(*collection.documents().top, document, events);
}

}  // namespace xq
