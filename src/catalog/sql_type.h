// SQL types and values, as far as the engine needs to know them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xdm/atomic/atomic_type.h"
#include "xdm/qname.h"

namespace xq {

class TreeBuilder;
class ColumnText;

// A value as the server holds it. Only its SqlType can read the datum.
struct Cell {
    std::uintptr_t datum = 0;
    bool is_null = true;

    bool is_true() const { return !is_null && datum != 0; }  // of a boolean

    static_assert(sizeof(std::uintptr_t) == sizeof(std::int64_t), "a bigint must be passed by value");
    static Cell of_bigint(std::int64_t value) { return {static_cast<std::uintptr_t>(value), false}; }
    std::int64_t as_bigint() const { return static_cast<std::int64_t>(datum); }
};

enum class SqlKind : std::uint8_t {
    integer,
    decimal,
    float32,
    float64,
    boolean,
    date,
    time,
    timestamp,
    timestamptz,
    text,
    other,  // SQL can compute only with its text
    array,
    composite,
    xml,
};

// Never a domain: those are described by their base types.
class SqlType {
public:
    struct Field {
        QName name;
        const SqlType* type = nullptr;
    };

    // Writes a value's text, escaped for any place, and gives its end. Null leaves the value to text().
    using QuickWriter = char* (*)(std::uintptr_t datum, char* out);
    // For any number or date, or a line of text with all of it escaped.
    static constexpr std::size_t quick_room = 640;

    virtual ~SqlType() = default;

    bool is_structured() const { return kind >= SqlKind::array; }

    // The XML text of a value that is not structured; valid until the next call on any type.
    virtual std::string_view text(Cell value) const = 0;
    // Fills the element that the builder has just started.
    virtual void build(Cell value, TreeBuilder& builder, const ColumnText& column) const = 0;

    // Whether two reads of a key gave the same bytes.
    virtual bool identical(Cell left, Cell right) const = 0;
    // A copy of a key that outlives its row, and the order of two such copies in an index.
    virtual std::string keep(Cell value) const = 0;
    virtual int compare(const std::string& left, const std::string& right, std::uint32_t collation) const = 0;

    // Whether SQL reads this text as a value that has exactly this text.
    virtual bool reads_back(std::string_view text) const = 0;

    SqlKind kind = SqlKind::other;
    std::string sql_name;                   // qualified, for casts
    std::optional<AtomicType> column_type;  // none when untyped
    const SqlType* element = nullptr;       // of an array
    std::vector<Field> fields;              // of a composite
    QuickWriter quick_writer = nullptr;

    // Of SqlKind::other.
    bool casts_to_text = false;  // "::text" gives its XML text
    std::string equality;        // the operator that its indexes use, qualified; or empty
    bool equal_is_same_text = false;
    bool is_enum = false;
};

}  // namespace xq
