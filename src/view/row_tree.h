// Trees made from rows: one tuple, or a whole base view.
//
// A row may be read many times, into many trees. Each tree keeps its rows' keys, so that its nodes have the
// identity and the order that they have in the one document.
#pragma once

#include <span>

#include "view/base_view.h"
#include "view/invalid_characters.h"
#include "view/source_view.h"
#include "xdm/tree.h"

namespace xq {

// Where the parts of a tuple stand in a statement's row.
struct RowLayout {
    struct Entry {
        const Column* column = nullptr;
        std::size_t cell = 0;
    };

    const BaseView* view = nullptr;
    std::vector<Entry> columns;  // in the table's order
    std::vector<Entry> key;      // empty where the nodes will only be copied
};

Node build_tuple(const RowLayout& layout, const Cell* row, InvalidCharacters& characters);
Node build_tuple(const BaseView& source, const SourceRow& row);

// The rows must come in the order of their key.
Node build_document(const RowLayout& layout, Cursor& rows, InvalidCharacters& characters);

}  // namespace xq
