#include "pg/catalog/catalog.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "pg/catalog/declared_key.h"
#include "pg/fdw/catalog.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

struct PrimaryKey {
    std::array<AttrNumber, INDEX_MAX_KEYS> columns;
    int count;
    bool is_immediate;
};

struct Facts {
    const char* schema;
    bool may_use_schema;
    bool may_read_all;
    bool has_children;
    bool has_foreign_rows;
    PrimaryKey key;
};

PrimaryKey read_primary_key(Relation relation) {
    PrimaryKey key = {};
    const List* indexes = RelationGetIndexList(relation);
    for (int position = 0; position < list_length(indexes); ++position) {
        HeapTuple tuple = SearchSysCache1(INDEXRELID, ObjectIdGetDatum(list_nth_oid(indexes, position)));
        if (!HeapTupleIsValid(tuple))
            continue;
        const auto* index = reinterpret_cast<Form_pg_index>(GETSTRUCT(tuple));
        if (index->indisprimary && index->indisvalid) {
            key.count = index->indnkeyatts;
            key.is_immediate = index->indimmediate;
            std::copy_n(&index->indkey.values[0], key.count, key.columns.begin());
        }
        ReleaseSysCache(tuple);
    }
    return key;
}

Facts read_facts(Relation relation) {
    const Oid oid = RelationGetRelid(relation);
    Facts facts = {};
    facts.schema = get_namespace_name_or_temp(RelationGetNamespace(relation));
    facts.may_use_schema = may_use_schema(RelationGetNamespace(relation));
    facts.may_read_all = pg_class_aclcheck(oid, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
    facts.key = read_primary_key(relation);
    const List* family = find_all_inheritors(oid, NoLock, nullptr);
    facts.has_children = list_length(family) > 1;
    for (int position = 0; position < list_length(family); ++position)
        facts.has_foreign_rows |= get_rel_relkind(list_nth_oid(family, position)) == RELKIND_FOREIGN_TABLE;
    return facts;
}

std::string_view kind_name(char relkind) {
    return relkind == RELKIND_VIEW            ? "view"
           : relkind == RELKIND_MATVIEW       ? "materialized view"
           : relkind == RELKIND_FOREIGN_TABLE ? "foreign table"
                                              : "table";
}

int digits_before_point(Oid type, int32 typmod) {
    if (type == INT2OID || type == INT4OID || type == INT8OID)
        return type == INT2OID ? 5 : type == INT4OID ? 10 : 19;
    if (type != NUMERICOID || typmod < VARHDRSZ)
        return 0;
    // The precision is in the upper half, and the scale in eleven signed bits of the lower.
    const int precision = (typmod - VARHDRSZ) >> 16;
    const int scale = (((typmod - VARHDRSZ) & 0x7FF) ^ 0x400) - 0x400;
    return std::max(precision - scale, 1);
}

class Describer {
public:
    Describer(Relation relation, Types& types)
        : relation_(relation),
          types_(types),
          facts_(call_server([&] { return read_facts(relation); })),
          inherits_(facts_.has_children && relation->rd_rel->relkind != RELKIND_PARTITIONED_TABLE) {}

    std::unique_ptr<Table> describe() {
        const std::string name = to_utf8(RelationGetRelationName(relation_));
        table_->unqualified_name = quote_name(name);
        table_->sql_name = quote_name(to_utf8(facts_.schema)) + "." + table_->unqualified_name;
        table_->description = fmt::format("{} \"{}\"", kind_name(relation_->rd_rel->relkind), name);
        table_->name = QName(xml_name(name));
        table_->is_local = relation_->rd_rel->relkind != RELKIND_VIEW && !facts_.has_foreign_rows;
        table_->is_readable = facts_.may_use_schema && facts_.may_read_all;
        for (int index = 0; index < RelationGetNumberOfAttributes(relation_); ++index) {
            if (const Form_pg_attribute attribute = TupleDescAttr(RelationGetDescr(relation_), index);
                !attribute->attisdropped)
                add_column(*attribute);
        }
        choose_key();
        if (!facts_.has_children && table_->is_readable)
            table_->source = source_view_of(relation_);
        return std::move(table_);
    }

private:
    void add_column(const FormData_pg_attribute& attribute) {
        Column& column = table_->columns.emplace_back();
        numbers_.push_back(attribute.attnum);
        column.sql_name = to_utf8(NameStr(attribute.attname));
        column.description = fmt::format("column \"{}\" of {}", column.sql_name, table_->description);
        column.name = QName(xml_name(column.sql_name));
        const Type& type = types_.find(attribute.atttypid);
        column.type = &type;
        column.is_domain = type.oid != attribute.atttypid;
        // A child may have dropped the constraint, and a foreign table does not enforce it.
        column.is_nullable = !attribute.attnotnull || inherits_ || facts_.has_foreign_rows;
        call_server([&] {
            int32 typmod = attribute.atttypmod;
            getBaseTypeAndTypmod(attribute.atttypid, &typmod);
            const bool is_enforced = !facts_.has_foreign_rows || type.oid != NUMERICOID;
            column.digits = is_enforced ? digits_before_point(type.oid, typmod) : 0;
            if (const Oid collation = attribute.attcollation; OidIsValid(collation))
                column.collation = {collation, collation == DEFAULT_COLLATION_OID,
                                    get_collation_isdeterministic(collation)};
            column.is_readable =
                facts_.may_use_schema &&
                (facts_.may_read_all || pg_attribute_aclcheck(attribute.attrelid, attribute.attnum,
                                                              GetUserId(), ACL_SELECT) == ACLCHECK_OK);
        });
        table_->is_readable |= column.is_readable;
    }

    void choose_key() {
        std::vector<const Column*>& key = table_->key;
        const std::vector<AttrNumber> declared =
            facts_.has_foreign_rows ? declared_key(relation_) : std::vector<AttrNumber>();
        const std::span<const AttrNumber> primary = std::span(facts_.key.columns).first(facts_.key.count);
        for (const AttrNumber number : declared.empty() ? primary : declared)
            key.push_back(
                &table_->columns[std::find(numbers_.begin(), numbers_.end(), number) - numbers_.begin()]);
        if (!std::all_of(key.begin(), key.end(), [](const Column* column) { return column->is_readable; }))
            key.clear();

        // A deferred key has duplicates within a transaction, and an inherited one across its tables.
        if (!key.empty() && (!declared.empty() || (facts_.key.is_immediate && !inherits_)))
            return;
        if (table_->is_local && facts_.may_read_all) {
            if (facts_.has_children || relation_->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
                add_hidden("tableoid", OIDOID);
            add_hidden("ctid", TIDOID);
        } else {
            table_->needs_numbering = true;
            key.clear();
            add_hidden(unused_name("row_number"), INT8OID);
        }
        for (const Column& hidden : table_->hidden_columns)
            key.push_back(&hidden);
    }

    void add_hidden(std::string name, Oid type) {
        Column& column = table_->hidden_columns.emplace_back();
        column.sql_name = std::move(name);
        column.type = &types_.find(type);
        column.is_nullable = false;
    }

    std::string unused_name(const std::string& stem) const {
        std::string name = stem;
        const auto is_taken = [&](const Column& column) { return column.sql_name == name; };
        for (int suffix = 2; std::any_of(table_->columns.begin(), table_->columns.end(), is_taken); ++suffix)
            name = fmt::format("{}_{}", stem, suffix);
        return name;
    }

    Relation relation_;
    Types& types_;
    Facts facts_;
    bool inherits_;
    std::unique_ptr<Table> table_ = std::make_unique<Table>();
    std::vector<AttrNumber> numbers_;  // of the columns
};

}  // namespace

std::unique_ptr<Table> describe_relation(Relation relation, Types& types) {
    const ScratchMemory scratch;
    return Describer(relation, types).describe();
}

std::string quote_name(std::string_view identifier) {
    const std::string name(identifier);
    const ScratchMemory scratch;
    return call_server([&] { return quote_identifier(name.c_str()); });
}

}  // namespace xq::pg
