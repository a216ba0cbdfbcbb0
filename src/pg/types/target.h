// Turns items into SQL values and rows: the way back from what type_writers.h and base views give.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "xdm/item.h"
#include "xdm/serialize/escape.h"

#include "pg/compat.h"

namespace xq::pg {

// A column, a function's result or a statement's parameter. It lasts as long as the memory context that it
// was made in; its values are made in the current one.
class Target {
public:
    // The role is for messages: column "price".
    Target(Oid type, int32 typmod, std::string role);
    explicit Target(TupleDesc columns);
    static Target column(Oid type, int32 typmod, std::string name);

    bool is_plain_xml() const { return declared_type_ == XMLOID; }
    bool takes_many_items() const {
        return kind_ == Kind::xml || kind_ == Kind::json || kind_ == Kind::array;
    }

    NullableDatum value(const Sequence& items, CharacterPolicy& characters) const;
    // Of a column: its value in the row that the item stands for.
    NullableDatum value_in(const Item& row, bool is_only_column, CharacterPolicy& characters) const;
    // Of a row: the values of its columns, as heap_form_tuple takes them.
    void fill_row(const Item& item, CharacterPolicy& characters, Datum* values, bool* nulls) const;

private:
    enum class Kind : std::uint8_t { string, other, xml, json, array, row };

    void add_columns(TupleDesc columns);
    NullableDatum unchecked_value(const Sequence& items, CharacterPolicy& characters) const;
    Sequence find_in(const Item& row, bool is_only_column) const;
    Datum row(const Item& item, CharacterPolicy& characters) const;
    Datum array(const Sequence& items, CharacterPolicy& characters) const;

    // target_scalars.cpp
    NullableDatum scalar(const Item& item, CharacterPolicy& characters) const;
    Datum json(const Sequence& items, CharacterPolicy& characters) const;
    std::optional<Datum> plain_scalar(std::string_view text) const;
    Datum parse(std::string_view text) const;

    std::string role_;
    std::string name_;      // of a column
    std::string xml_name_;  // the same, as SQL/XML escapes it
    Kind kind_ = Kind::other;
    Oid declared_type_ = InvalidOid;
    Oid type_ = InvalidOid;  // never a domain
    int32 typmod_ = -1;
    Oid input_function_ = InvalidOid;
    Oid input_parameter_ = InvalidOid;
    TupleDesc description_ = nullptr;  // of a row
    std::vector<Target> parts_;        // a row's columns, without dropped ones; or an array's member
};

}  // namespace xq::pg
