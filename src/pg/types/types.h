// The server's types, described for the engine.
#pragma once

#include <map>
#include <memory>

#include "catalog/sql_type.h"

#include "pg/types/type_writers.h"

namespace xq::pg {

class Type final : public SqlType {
public:
    std::string_view text(Cell value) const override;
    void build(Cell value, TreeBuilder& builder, const ColumnText& column) const override;
    bool identical(Cell left, Cell right) const override;
    std::string keep(Cell value) const override;
    int compare(const std::string& left, const std::string& right, std::uint32_t collation) const override;
    bool reads_back(std::string_view text) const override;

    // From SQL's spelling, in the current memory context.
    Datum parse(const std::string& text) const;

    Oid oid = InvalidOid;
    Oid array_oid = InvalidOid;
    Oid relation = InvalidOid;  // of a composite
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    TypeWriter writer = nullptr;

private:
    // types_structured.cpp
    void build_array(Datum value, TreeBuilder& builder, const ColumnText& column) const;
    void build_composite(Datum value, TreeBuilder& builder, const ColumnText& column) const;
    void build_xml(Datum value, TreeBuilder& builder, const ColumnText& column) const;

    Datum kept_datum(const std::string& kept) const;
};

inline const Type& server_type(const SqlType& type) {
    return static_cast<const Type&>(type);
}

class Types {
public:
    const Type& find(Oid oid);  // a domain gives its base type

    auto begin() const { return types_.begin(); }
    auto end() const { return types_.end(); }

private:
    void add_fields(Type& type);

    std::map<Oid, std::unique_ptr<Type>> types_;
};

// Gives back the memory of the last large text.
void release_text_buffer();

}  // namespace xq::pg
