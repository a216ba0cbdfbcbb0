#include <algorithm>

#include "view/name_check.h"
#include "xdm/host.h"

#include "pg/catalog.h"
#include "pg/encoding.h"
#include "pg/guard.h"

namespace xq::pg {
namespace {

struct Named {
    Oid oid;
    Oid schema;
    NameData name;
};

bool is_document_kind(char relkind) {
    return relkind == RELKIND_RELATION || relkind == RELKIND_PARTITIONED_TABLE || relkind == RELKIND_VIEW ||
           relkind == RELKIND_MATVIEW || relkind == RELKIND_FOREIGN_TABLE;
}

List* scan_catalog(Oid catalog) {
    List* found = NIL;
    Relation relation = table_open(catalog, AccessShareLock);
    SysScanDesc scan = systable_beginscan(relation, InvalidOid, false, nullptr, 0, nullptr);
    while (HeapTuple tuple = systable_getnext(scan)) {
        Named entry = {};
        if (catalog == NamespaceRelationId) {
            const auto* form = reinterpret_cast<Form_pg_namespace>(GETSTRUCT(tuple));
            entry = {form->oid, InvalidOid, form->nspname};
        } else if (const auto* form = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
                   is_document_kind(form->relkind)) {
            entry = {form->oid, form->relnamespace, form->relname};
        }
        if (OidIsValid(entry.oid))
            found = lappend(found, memcpy(palloc(sizeof entry), &entry, sizeof entry));
    }
    systable_endscan(scan);
    table_close(relation, AccessShareLock);
    return found;
}

std::vector<Named> all_named(Oid catalog) {
    const ScratchMemory scratch;
    const List* list = call_server([&] { return scan_catalog(catalog); });
    std::vector<Named> all;
    all.reserve(list_length(list));
    for (int index = 0; index < list_length(list); ++index)
        all.push_back(*static_cast<const Named*>(list_nth(list, index)));
    return all;
}

std::vector<Oid> search_path() {
    const ScratchMemory scratch;
    const List* list = call_server([] { return fetch_search_path(true); });
    std::vector<Oid> schemas;
    schemas.reserve(list_length(list));
    for (int index = 0; index < list_length(list); ++index)
        schemas.push_back(list_nth_oid(list, index));
    return schemas;
}

// Null where the name cannot be one of the server's.
std::optional<std::string> server_name(std::string_view name) {
    std::optional<std::string> encoded = can_encode(name) ? std::optional(from_utf8(name)) : std::nullopt;
    return encoded && encoded->size() < NAMEDATALEN ? encoded : std::nullopt;
}

// The first schema with any such name decides, and only if it has just one.
Oid in_other_case(Oid catalog, std::string_view name, const std::vector<Oid>& schemas) {
    std::vector<Named> matches = all_named(catalog);
    std::erase_if(matches, [&](const Named& entry) {
        check_interrupts();
        return !equal_but_for_case(to_utf8(NameStr(entry.name)), name);
    });
    for (const Oid schema : schemas) {
        const auto is_here = [&](const Named& entry) { return entry.schema == schema; };
        if (const auto count = std::count_if(matches.begin(), matches.end(), is_here); count > 0)
            return count == 1 ? std::find_if(matches.begin(), matches.end(), is_here)->oid : InvalidOid;
    }
    return InvalidOid;
}

Oid find_in(std::string_view name, const std::vector<Oid>& schemas) {
    if (const std::optional<std::string> exact = server_name(name)) {
        for (const Oid schema : schemas) {
            const Oid oid = call_server([&] { return get_relname_relid(exact->c_str(), schema); });
            if (OidIsValid(oid) && is_document_kind(call_server([&] { return get_rel_relkind(oid); })))
                return oid;
        }
    }
    return in_other_case(RelationRelationId, name, schemas);
}

Oid find_schema(std::string_view name) {
    const std::optional<std::string> exact = server_name(name);
    const Oid oid = !exact ? InvalidOid : call_server([&] {
        return name == "pg_temp" ? LookupNamespaceNoError("pg_temp")
                                 : get_namespace_oid(exact->c_str(), true);
    });
    return OidIsValid(oid) ? oid : in_other_case(NamespaceRelationId, name, {InvalidOid});
}

bool may_read(const Named& relation) {
    bool is_missing = false;
    return may_use_schema(relation.schema) && !isOtherTempNamespace(relation.schema) &&
           (pg_class_aclcheck_ext(relation.oid, GetUserId(), ACL_SELECT, &is_missing) == ACLCHECK_OK ||
            pg_attribute_aclcheck_all(relation.oid, GetUserId(), ACL_SELECT, ACLMASK_ANY) == ACLCHECK_OK);
}

}  // namespace

Oid find_relation(std::string_view name) {
    if (name.size() > 8 * static_cast<std::size_t>(NAMEDATALEN))
        return InvalidOid;
    Oid oid = find_in(name, search_path());
    for (auto dot = name.find('.'); !OidIsValid(oid) && dot != std::string_view::npos;
         dot = name.find('.', dot + 1)) {
        if (const Oid schema = find_schema(name.substr(0, dot)); OidIsValid(schema))
            oid = find_in(name.substr(dot + 1), {schema});
    }
    return oid;
}

std::vector<std::string> relation_names() {
    const std::vector<Oid> path = search_path();
    const ScratchMemory scratch;
    std::vector<std::string> names;
    for (const Named& relation : all_named(RelationRelationId)) {
        check_interrupts();
        if (!call_server([&] { return may_read(relation); }))
            continue;
        std::string name = to_utf8(NameStr(relation.name));
        if (std::find(path.begin(), path.end(), relation.schema) == path.end())
            name.insert(0, to_utf8(call_server([&] { return get_namespace_name(relation.schema); })) + ".");
        names.push_back(std::move(name));
    }
    std::sort(names.begin(), names.end());
    return names;
}

std::string quote_name(std::string_view identifier) {
    const std::string name(identifier);
    const ScratchMemory scratch;
    return call_server([&] { return quote_identifier(name.c_str()); });
}

}  // namespace xq::pg
