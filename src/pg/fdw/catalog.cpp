#include "pg/fdw/catalog.h"

#include <fmt/core.h>

#include <array>

#include "source/kinds/kinds.h"
#include "source/transport/call_limits.h"

#include "pg/fdw/routines.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/session.h"

namespace xq::pg {
namespace {

// A mapping is optional, and GetUserMapping() would insist on one.
const List* mapping_options(Oid user, Oid server) {
    for (const Oid role : {user, Oid{InvalidOid}}) {
        if (SearchSysCacheExists2(USERMAPPINGUSERSERVER, ObjectIdGetDatum(role), ObjectIdGetDatum(server)))
            return GetUserMapping(user, server)->options;
    }
    return nullptr;
}

void check_column_type(const source::Definition& definition, const FormData_pg_attribute& attribute) {
    const std::string& name = definition.columns.back().name;
    const Oid type = call_server([&] { return getBaseType(attribute.atttypid); });
    const bool is_plain =
        type != XMLOID && !call_server([&] { return type_is_array(type) || type_is_rowtype(type); });
    if (name == record_column ? type != XMLOID : !is_plain)
        throw source::presentable(
            {SourceError::Cause::definition, fmt::format(R"(column "{}" has the wrong type)", name), "",
             R"(The column "record" is xml; the others are not xml, arrays or rows.)"},
            definition);
}

class ServerSource final : public SourceView {
public:
    explicit ServerSource(Oid relation) : relation_(relation) {}

    std::unique_ptr<SourceReader> connect() const override {
        const Relation relation = Session::current().hold_relation(relation_);
        if (!relation)
            throw SourceError(SourceError::Cause::definition, "the source has been dropped");
        return source::connect_to(source_definition(relation, GetUserId()));
    }

private:
    Oid relation_;
};

// It fits into the spare shared memory that every server has, so the library need not be preloaded.
// Origins that hash alike share a budget, which is safe.
source::RequestTime& shared_request_time(const std::string& origin) {
    using Times = std::array<source::RequestTime, 509>;
    static_assert(source::RequestTime::is_always_lock_free);
    static Times* const times = call_server([] {
        bool is_there = false;
        LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
        void* memory = ShmemInitStruct("xquery_wrapper request times", sizeof(Times), &is_there);
        Times* shared = is_there ? static_cast<Times*>(memory) : new (memory) Times{};
        LWLockRelease(AddinShmemInitLock);
        return shared;
    });
    return (*times)[std::hash<std::string>()(origin) % times->size()];
}

}  // namespace

source::Options options_of(const List* definitions) {
    source::Options options;
    for (int index = 0; index < list_length(definitions); ++index) {
        auto* definition = static_cast<DefElem*>(list_nth(definitions, index));
        options[to_utf8(definition->defname)] =
            to_utf8(call_server([&] { return defGetString(definition); }));
    }
    return options;
}

source::Definition source_definition(Relation relation, Oid user) {
    const ScratchMemory scratch;
    const Oid oid = RelationGetRelid(relation);
    const ForeignTable* table = call_server([&] { return GetForeignTable(oid); });
    source::Definition definition = {.name = to_utf8(RelationGetRelationName(relation))};
    definition.table = options_of(table->options);
    definition.server = options_of(call_server([&] { return GetForeignServer(table->serverid)->options; }));
    if (OidIsValid(user))
        definition.user = options_of(call_server([&] { return mapping_options(user, table->serverid); }));
    for (int index = 0; index < RelationGetNumberOfAttributes(relation); ++index) {
        const FormData_pg_attribute& attribute = *TupleDescAttr(RelationGetDescr(relation), index);
        if (attribute.attisdropped)
            continue;
        definition.columns.push_back({to_utf8(NameStr(attribute.attname)), options_of(call_server([&] {
                                          return GetForeignColumnOptions(oid, attribute.attnum);
                                      }))});
        check_column_type(definition, attribute);
    }
    return definition;
}

std::unique_ptr<SourceView> source_view_of(Relation relation) {
    if (relation->rd_rel->relkind != RELKIND_FOREIGN_TABLE ||
        !is_source_routine(*call_server([&] { return GetFdwRoutineForRelation(relation, false); })))
        return nullptr;
    auto view = std::make_unique<ServerSource>(RelationGetRelid(relation));
    source::describe_source(source_definition(relation, InvalidOid), *view);
    return view;
}

void share_request_times() {
    source::last_request_to = shared_request_time;
}

}  // namespace xq::pg
