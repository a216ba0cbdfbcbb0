// A collection's path table in the form in which it is stored, and the Collection that is made of it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "catalog/collection.h"

namespace xq {

inline constexpr std::string_view documents_table = "xml_documents";
inline constexpr int document_path = 1;
inline constexpr std::size_t max_inlined_depth = 32;

// Ids count from 1 without gaps, and a parent's is less than its children's. Zero stands for none.
struct PathRecord {
    int id = 0;
    int parent = 0;
    NodeKind kind = NodeKind::element;
    QName name;
    std::string table;  // of a top
    int leads_to = 0;   // of an entry: a top
    std::string column;
    std::string column_table;
    bool is_retired = false;  // no row uses it any longer, but its id and its column stay taken

    bool operator==(const PathRecord&) const = default;
};

using PathRecords = std::vector<PathRecord>;

// One fact of StoredPath::Markup.
struct MarkupNote {
    enum class Kind : std::uint8_t { element, attribute, comment };

    int path = 0;
    Kind kind = Kind::element;
    QName name;  // none for a comment, and for any name
};

// The records come from ordinary tables, so it trusts nothing in them.
std::unique_ptr<Collection> build_collection(std::string name, const PathRecords& records,
                                             std::span<const MarkupNote> notes);

[[noreturn]] void damaged_collection(std::string_view name, std::string_view cause);

}  // namespace xq
