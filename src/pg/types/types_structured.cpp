// Arrays, composites and xml values, as the content of an element.
#include <span>

#include "catalog/invalid_characters.h"
#include "catalog/view_tree.h"
#include "xdm/host.h"
#include "xdm/parse/xml_reader.h"
#include "xdm/tree/tree_builder.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"
#include "pg/types/types.h"

namespace xq::pg {
namespace {

struct Parts {
    Datum* values = nullptr;
    bool* nulls = nullptr;

    Cell take() { return {*values++, *nulls++}; }
};

void add_members(std::span<const int> dimensions, Parts& members, const SqlType& type, TreeBuilder& builder,
                 const ColumnText& column) {
    for (int index = 0; index < dimensions[0]; ++index) {
        check_interrupts();
        builder.start_element(array_element_name());
        if (dimensions.size() > 1) {
            add_members(dimensions.subspan(1), members, type, builder, column);
        } else if (const Cell member = members.take(); !member.is_null) {
            type.build(member, builder, column);
        } else {
            builder.set_nilled();
            builder.add_attribute(nil_name(), "true");
        }
        builder.end();
    }
}

}  // namespace

void Type::build_array(Datum value, TreeBuilder& builder, const ColumnText& column) const {
    check_stack();
    const ScratchMemory scratch;
    const Type& member = server_type(*element);
    Parts members;
    ArrayType* array = call_server([&] {
        ArrayType* whole = DatumGetArrayTypeP(value);
        int count = 0;
        deconstruct_array(whole, ARR_ELEMTYPE(whole), member.length, member.by_value, member.alignment,
                          &members.values, &members.nulls, &count);
        return whole;
    });
    if (ARR_NDIM(array) > 0)
        add_members({ARR_DIMS(array), static_cast<std::size_t>(ARR_NDIM(array))}, members, member, builder,
                    column);
}

void Type::build_composite(Datum value, TreeBuilder& builder, const ColumnText& column) const {
    check_stack();
    const ScratchMemory scratch;
    Parts parts;
    const std::size_t count = call_server([&] {
        HeapTupleData tuple = {};
        tuple.t_data = DatumGetHeapTupleHeader(value);
        tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
        TupleDesc description = lookup_rowtype_tupdesc(oid, -1);
        parts.values = static_cast<Datum*>(palloc(description->natts * sizeof(Datum)));
        parts.nulls = static_cast<bool*>(palloc(description->natts * sizeof(bool)));
        heap_deform_tuple(&tuple, description, parts.values, parts.nulls);
        std::size_t kept = 0;
        bool is_unchanged = true;
        for (int index = 0; index < description->natts; ++index) {
            const Form_pg_attribute field = TupleDescAttr(description, index);
            if (field->attisdropped)
                continue;
            is_unchanged &=
                kept < fields.size() && getBaseType(field->atttypid) == server_type(*fields[kept].type).oid;
            parts.values[kept] = parts.values[index];
            parts.nulls[kept++] = parts.nulls[index];
        }
        ReleaseTupleDesc(description);
        return is_unchanged ? kept : SIZE_MAX;
    });
    if (count != fields.size())
        throw UsageError(ERRCODE_OBJECT_IN_USE, "type " + sql_name + " changed while a query was reading it");

    for (const Field& field : fields) {
        const Cell part = parts.take();
        if (part.is_null)
            continue;
        builder.start_element(field.name);
        field.type->build(part, builder, column);
        builder.end();
    }
}

void Type::build_xml(Datum value, TreeBuilder& builder, const ColumnText& column) const {
    try {
        read_xml(text({value, false}), builder);
    } catch (Error& error) {
        error.message = column.origin() + ": " + error.message;
        throw;
    }
}

}  // namespace xq::pg
