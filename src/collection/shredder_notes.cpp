#include "collection/shredder_notes.h"

namespace xq {

MarkupNotes::Known MarkupNotes::known_before(const StoredPath::Markup& markup, MarkupNote::Kind kind) {
    if (kind == MarkupNote::Kind::element)
        return {{markup.elements.begin(), markup.elements.end()}, markup.has_any_element};
    if (kind == MarkupNote::Kind::attribute)
        return {{markup.attributes.begin(), markup.attributes.end()}, markup.has_any_attribute};
    return {{}, markup.has_comments};
}

void MarkupNotes::add(const StoredPath& path, MarkupNote::Kind kind, const QName& name) {
    const auto [entry, is_new] = known_.try_emplace({path.id, kind});
    Known& known = entry->second;
    if (is_new)
        known = known_before(path.markup, kind);
    if (known.covers_all || !known.names.insert(name).second)
        return;
    known.covers_all = !name || known.names.size() > max_markup_names;
    added_.push_back({path.id, kind, known.covers_all ? QName() : name});
}

}  // namespace xq
