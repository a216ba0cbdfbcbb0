// What the catalog says about a relation.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "catalog/sql_type.h"

namespace xq {

class SourceView;

struct ColumnCollation {
    std::uint32_t id = 0;  // 0 for a type without one
    bool is_default = true;
    bool is_deterministic = true;
};

struct Column {
    std::string sql_name;     // as the catalog has it, unquoted
    std::string description;  // for messages: column "body" of table "memos"
    QName name;               // of its element
    const SqlType* type = nullptr;
    ColumnCollation collation;
    int digits = 0;  // of a number: the most before the point, or 0 if there is no bound
    bool is_nullable = true;
    bool is_readable = true;
    bool is_domain = false;
};

struct Table {
    std::string sql_name;          // quoted and qualified
    std::string unqualified_name;  // quoted
    std::string description;
    QName name;  // of its root element
    std::vector<Column> columns;

    // Identifies a row and gives the document order: the primary key, system columns, or both. Where
    // the relation has nothing of the kind, it is one made-up column, and the rows must be numbered.
    std::vector<const Column*> key;
    std::vector<Column> hidden_columns;  // the part of the key that is not in `columns`
    bool needs_numbering = false;
    bool is_local = true;                      // neither an SQL view nor, even in part, foreign
    bool is_readable = true;                   // in part, at least
    std::shared_ptr<const SourceView> source;  // if it is a web service or a program

    std::size_t position(const Column& column) const { return &column - columns.data(); }
};

// A name as SQL/XML maps it: "unit price" is unit_x0020_price.
std::string xml_name(std::string_view identifier);

}  // namespace xq
