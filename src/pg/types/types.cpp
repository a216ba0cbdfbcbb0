#include "pg/types/types.h"

#include <array>
#include <charconv>
#include <cstring>

#include "catalog/invalid_characters.h"
#include "catalog/table.h"
#include "xdm/host.h"
#include "xdm/tree/tree_builder.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/types/quick_writers.h"

namespace xq::pg {
namespace {

std::string text_buffer;

struct KnownType {
    Oid oid;
    SqlKind kind;
    std::optional<AtomicType> column_type;
};

constexpr auto known_types = std::to_array<KnownType>({
    {INT2OID, SqlKind::integer, AtomicType::integer},
    {INT4OID, SqlKind::integer, AtomicType::integer},
    {INT8OID, SqlKind::integer, AtomicType::integer},
    {NUMERICOID, SqlKind::decimal, AtomicType::decimal},
    {FLOAT4OID, SqlKind::float32, AtomicType::float32},
    {FLOAT8OID, SqlKind::float64, AtomicType::float64},
    {BOOLOID, SqlKind::boolean, AtomicType::boolean},
    {DATEOID, SqlKind::date, AtomicType::date},
    {TIMEOID, SqlKind::time, AtomicType::time},
    {TIMESTAMPOID, SqlKind::timestamp, AtomicType::date_time},
    {TIMESTAMPTZOID, SqlKind::timestamptz, AtomicType::date_time},
    {TEXTOID, SqlKind::text, std::nullopt},
    {VARCHAROID, SqlKind::text, std::nullopt},
    {XMLOID, SqlKind::xml, std::nullopt},
    {TIMETZOID, SqlKind::other, AtomicType::time},
    {INTERVALOID, SqlKind::other, AtomicType::duration},
    {MONEYOID, SqlKind::other, AtomicType::decimal},
});

struct CatalogEntry {
    FormData_pg_type form;
    const char* qualified_name;
    Oid element;
    const char* equality;
};

const char* equality_operator(Oid type) {
    const TypeCacheEntry* entry = lookup_type_cache(type, TYPECACHE_EQ_OPR | TYPECACHE_BTREE_OPFAMILY);
    if (!OidIsValid(entry->eq_opr) || !OidIsValid(entry->btree_opf))
        return "";
    HeapTuple tuple = SearchSysCache1(OPEROID, ObjectIdGetDatum(entry->eq_opr));
    const auto* form = reinterpret_cast<Form_pg_operator>(GETSTRUCT(tuple));
    const char* name =
        !may_use_schema(form->oprnamespace)
            ? ""
            : psprintf("OPERATOR(%s.%s)", quote_identifier(get_namespace_name(form->oprnamespace)),
                       NameStr(form->oprname));
    ReleaseSysCache(tuple);
    return name;
}

CatalogEntry read_catalog(Oid type) {
    HeapTuple tuple = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for type %u", type);
    CatalogEntry entry = {};
    entry.form = *reinterpret_cast<Form_pg_type>(GETSTRUCT(tuple));
    ReleaseSysCache(tuple);
    const char* schema = get_namespace_name(entry.form.typnamespace);
    // After a schema, the names of SQL's own types need no quotes.
    entry.qualified_name = entry.form.typnamespace == PG_CATALOG_NAMESPACE
                               ? psprintf("%s.%s", schema, NameStr(entry.form.typname))
                               : quote_qualified_identifier(schema, NameStr(entry.form.typname));
    entry.element = get_element_type(type);
    entry.equality = OidIsValid(entry.form.typarray) ? equality_operator(type) : "";
    return entry;
}

// PostgreSQL 15 can tell valid input only by trying it.
bool try_input(Oid type, const char* text, Datum* value) {
    MemoryContext const context = CurrentMemoryContext;
    ResourceOwner const owner = CurrentResourceOwner;
    volatile bool is_valid = true;
    BeginInternalSubTransaction(nullptr);
    MemoryContextSwitchTo(context);
    PG_TRY();
    {
        Oid function = InvalidOid;
        Oid parameter = InvalidOid;
        getTypeInputInfo(type, &function, &parameter);
        *value = OidInputFunctionCall(function, pstrdup(text), parameter, -1);
        ReleaseCurrentSubTransaction();
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(context);
        ErrorData* error = CopyErrorData();
        FlushErrorState();
        RollbackAndReleaseCurrentSubTransaction();
        if (ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_OPERATOR_INTERVENTION)
            ReThrowError(error);
        is_valid = false;
    }
    PG_END_TRY();
    MemoryContextSwitchTo(context);
    CurrentResourceOwner = owner;
    return is_valid;
}

}  // namespace

void release_text_buffer() {
    std::string().swap(text_buffer);
}

const Type& Types::find(Oid oid) {
    check_stack();
    if (const auto known = types_.find(oid); known != types_.end())
        return *known->second;
    if (const Oid base = call_server([&] { return getBaseType(oid); }); base != oid)
        return find(base);

    const ScratchMemory scratch;
    const CatalogEntry entry = call_server([&] { return read_catalog(oid); });
    auto type = std::make_unique<Type>();
    type->oid = oid;
    type->array_oid = entry.form.typarray;
    type->relation = entry.form.typrelid;
    type->length = entry.form.typlen;
    type->by_value = entry.form.typbyval;
    type->alignment = entry.form.typalign;
    type->writer = writer_for(oid);
    type->quick_writer = quick_writer_for(oid);
    type->sql_name = to_utf8(entry.qualified_name);
    type->equality = to_utf8(entry.equality);
    type->is_enum = entry.form.typtype == TYPTYPE_ENUM;
    type->casts_to_text =
        type->is_enum || oid == BPCHAROID || oid == UUIDOID || oid == NAMEOID || oid == OIDOID;
    type->equal_is_same_text =
        type->casts_to_text || oid == INT2OID || oid == INT4OID || oid == INT8OID || oid == DATEOID;
    for (const KnownType& known : known_types) {
        if (known.oid == oid) {
            type->kind = known.kind;
            type->column_type = known.column_type;
        }
    }
    if (OidIsValid(entry.element)) {
        type->kind = SqlKind::array;
        type->element = &find(entry.element);
    } else if (entry.form.typtype == TYPTYPE_COMPOSITE) {
        type->kind = SqlKind::composite;
        add_fields(*type);
    }
    return *(types_[oid] = std::move(type));
}

// The lock keeps the fields as they are while values are read.
void Types::add_fields(Type& type) {
    TupleDesc fields = call_server([&] {
        LockRelationOid(type.relation, AccessShareLock);
        return lookup_rowtype_tupdesc_copy(type.oid, -1);
    });
    for (int index = 0; index < fields->natts; ++index) {
        const Form_pg_attribute field = TupleDescAttr(fields, index);
        if (!field->attisdropped)
            type.fields.push_back(
                {QName(xml_name(to_utf8(NameStr(field->attname)))), &find(field->atttypid)});
    }
}

std::string_view Type::text(Cell value) const {
    text_buffer.clear();
    return writer(value.datum, oid, text_buffer);
}

void Type::build(Cell value, TreeBuilder& builder, const ColumnText& column) const {
    if (kind == SqlKind::array)
        return build_array(value.datum, builder, column);
    if (kind == SqlKind::composite)
        return build_composite(value.datum, builder, column);
    if (kind == SqlKind::xml)
        return build_xml(value.datum, builder, column);
    const std::string_view content = text(value);
    if (column_type)
        builder.set_column_type(*column_type);
    else
        column.note(content);
    builder.add_text(content);
}

bool Type::identical(Cell left, Cell right) const {
    if (by_value)
        return left.datum == right.datum;
    if (length > 0)
        return std::memcmp(DatumGetPointer(left.datum), DatumGetPointer(right.datum), length) == 0;
    const auto is_packed = [](Cell cell) {
        return VARATT_IS_EXTERNAL(cell.datum) || VARATT_IS_COMPRESSED(cell.datum);
    };
    if (is_packed(left) || is_packed(right))
        return keep(left) == keep(right);
    return varlena_bytes(left.datum) == varlena_bytes(right.datum);
}

std::string Type::keep(Cell value) const {
    if (by_value)
        return {reinterpret_cast<const char*>(&value.datum), sizeof value.datum};
    if (length > 0)
        return {DatumGetPointer(value.datum), static_cast<std::size_t>(length)};
    const ScratchMemory scratch;
    std::string kept(VARHDRSZ, '\0');
    kept += varlena_bytes(value.datum);
    SET_VARSIZE(kept.data(), kept.size());
    return kept;
}

Datum Type::kept_datum(const std::string& kept) const {
    Datum datum = PointerGetDatum(kept.data());
    if (by_value)
        std::memcpy(&datum, kept.data(), sizeof datum);
    return datum;
}

int Type::compare(const std::string& left, const std::string& right, std::uint32_t collation) const {
    const ScratchMemory scratch;
    return call_server([&] {
        TypeCacheEntry* entry = lookup_type_cache(oid, TYPECACHE_CMP_PROC_FINFO);
        return DatumGetInt32(
            FunctionCall2Coll(&entry->cmp_proc_finfo, collation, kept_datum(left), kept_datum(right)));
    });
}

bool Type::reads_back(std::string_view spelling) const {
    if (!can_encode(spelling))
        return false;
    if (kind == SqlKind::text)
        return true;
    if (oid == BPCHAROID)
        return !spelling.ends_with(' ');
    if (kind == SqlKind::integer) {
        std::int64_t number = 0;
        std::from_chars(spelling.begin(), spelling.end(), number);
        return text({static_cast<Datum>(number), false}) == spelling;
    }
    const std::string encoded = from_utf8(spelling);
    const ScratchMemory scratch;
    Datum value = 0;
    return call_server([&] { return try_input(oid, encoded.c_str(), &value); }) &&
           text({value, false}) == spelling;
}

Datum Type::parse(const std::string& spelling) const {
    const std::string encoded = from_utf8(spelling);
    return call_server([&] {
        Oid function = InvalidOid;
        Oid parameter = InvalidOid;
        getTypeInputInfo(oid, &function, &parameter);
        return OidInputFunctionCall(function, pstrdup(encoded.c_str()), parameter, -1);
    });
}

}  // namespace xq::pg
