// Trees made from rows: one tuple, or a whole base view.
//
// A row may be read many times, into many trees. Each tree keeps its rows' keys, so that its nodes have the
// identity and the order that they have in the one document.
#pragma once

#include <span>

#include "catalog/base_view.h"
#include "catalog/invalid_characters.h"
#include "catalog/source_view.h"
#include "xdm/tree/tree.h"

namespace xq {

Node build_tuple(const RowLayout& layout, const Cell* row, InvalidCharacters& characters);
Node build_tuple(const BaseView& source, const SourceRow& row);

// The rows must come in the order of their key.
Node build_document(const RowLayout& layout, Cursor& rows, InvalidCharacters& characters);

}  // namespace xq
