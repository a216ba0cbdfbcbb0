// Gathers the names that a load keeps as markup, where the collection does not know of them yet.
#pragma once

#include <map>
#include <unordered_set>
#include <vector>

#include "collection/path_table.h"

namespace xq {

// For each path and kind. With more, it is noted that any name may occur.
inline constexpr std::size_t max_markup_names = 250;

class MarkupNotes {
public:
    void add(const StoredPath& path, MarkupNote::Kind kind, const QName& name);
    const std::vector<MarkupNote>& added() const { return added_; }

private:
    struct Known {
        std::unordered_set<QName, QNameHash> names;
        bool covers_all = false;
    };

    static Known known_before(const StoredPath::Markup& markup, MarkupNote::Kind kind);

    std::map<std::pair<int, MarkupNote::Kind>, Known> known_;
    std::vector<MarkupNote> added_;
};

}  // namespace xq
