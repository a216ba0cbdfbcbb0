#include "pg/catalog/names.h"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>

#include "analysis/name_check.h"
#include "xdm/host.h"

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"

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

bool is_sought(const FormData_pg_proc& function, Sought sought) {
    return function.pronargs == 0 && !function.proretset && function.prokind == PROKIND_FUNCTION &&
           function.prorettype == (sought == Sought::document ? XMLOID : VOIDOID) &&
           function.prolang >= FirstNormalObjectId &&
           (function.prolang == get_language_oid("xquery", true) ||
            (sought == Sought::document && function.prolang == get_language_oid("ddxmi", true)));
}

// Without an oid for a row that is not sought.
Named read_row(Oid catalog, HeapTuple tuple, Sought sought) {
    if (catalog == NamespaceRelationId) {
        const auto* form = reinterpret_cast<Form_pg_namespace>(GETSTRUCT(tuple));
        return {form->oid, InvalidOid, form->nspname};
    }
    if (catalog == ExtensionRelationId) {
        const auto* form = reinterpret_cast<Form_pg_extension>(GETSTRUCT(tuple));
        return {form->oid, form->extnamespace, form->extname};
    }
    if (catalog == ProcedureRelationId) {
        const auto* form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
        return {is_sought(*form, sought) ? form->oid : InvalidOid, form->pronamespace, form->proname};
    }
    const auto* form = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
    return {is_document_kind(form->relkind) ? form->oid : InvalidOid, form->relnamespace, form->relname};
}

std::vector<Named> all_named(Oid catalog, Sought sought = Sought::document) {
    const ScratchMemory scratch;
    const List* list = call_server([&] {
        List* found = NIL;
        Relation relation = table_open(catalog, AccessShareLock);
        SysScanDesc scan = systable_beginscan(relation, InvalidOid, false, nullptr, 0, nullptr);
        while (HeapTuple tuple = systable_getnext(scan)) {
            if (const Named entry = read_row(catalog, tuple, sought); OidIsValid(entry.oid))
                found = lappend(found, memcpy(palloc(sizeof entry), &entry, sizeof entry));
        }
        systable_endscan(scan);
        table_close(relation, AccessShareLock);
        return found;
    });
    std::vector<Named> all;
    all.reserve(list_length(list));
    for (int index = 0; index < list_length(list); ++index)
        all.push_back(*static_cast<const Named*>(list_nth(list, index)));
    return all;
}

// No index of the server ignores case, and reading a catalog whole takes longer than compiling a query.
struct FoldedNames {
    std::uint64_t changes_seen = 0;
    std::unordered_multimap<std::string, Named> entries;
};

std::uint64_t catalog_changes = 1;

std::vector<Named> named_in_any_case(Oid catalog, std::string_view name, Sought sought = Sought::document) {
    static auto* const known = new std::map<std::pair<Oid, Sought>, FoldedNames>();
    call_server([] { AcceptInvalidationMessages(); });
    FoldedNames& names = (*known)[{catalog, sought}];
    if (const std::uint64_t changes = catalog_changes; names.changes_seen != changes) {
        names = {};
        for (const Named& entry : all_named(catalog, sought)) {
            check_interrupts();
            names.entries.emplace(fold_case(to_utf8(NameStr(entry.name))), entry);
        }
        names.changes_seen = changes;
    }
    std::vector<Named> matches;
    for (auto [entry, end] = names.entries.equal_range(fold_case(name)); entry != end; ++entry)
        matches.push_back(entry->second);
    return matches;
}

// Nothing where the name cannot be one of the server's.
std::optional<std::string> server_name(std::string_view name) {
    std::optional<std::string> encoded = can_encode(name) ? std::optional(from_utf8(name)) : std::nullopt;
    return encoded && encoded->size() < NAMEDATALEN ? encoded : std::nullopt;
}

CatalogObject find_exactly(const char* name, Sought sought, Oid schema) {
    oidvector* no_arguments = buildoidvector(nullptr, 0);
    HeapTuple tuple = SearchSysCache3(PROCNAMEARGSNSP, CStringGetDatum(name), PointerGetDatum(no_arguments),
                                      ObjectIdGetDatum(schema));
    pfree(no_arguments);
    if (HeapTupleIsValid(tuple)) {
        const Oid function = read_row(ProcedureRelationId, tuple, sought).oid;
        ReleaseSysCache(tuple);
        if (OidIsValid(function))
            return {function, true};
    }
    const Oid relation = sought == Sought::document ? get_relname_relid(name, schema) : InvalidOid;
    return {OidIsValid(relation) && is_document_kind(get_rel_relkind(relation)) ? relation : InvalidOid};
}

// The first schema with any such name decides, and only if it has just one of that kind.
CatalogObject find_in_other_case(std::string_view name, Sought sought, const SearchPath& path) {
    const std::vector<Named> functions = named_in_any_case(ProcedureRelationId, name, sought);
    const std::vector<Named> relations =
        sought == Sought::document ? named_in_any_case(RelationRelationId, name) : std::vector<Named>();
    for (const Oid schema : path) {
        const auto is_here = [&](const Named& entry) { return entry.schema == schema; };
        for (const std::vector<Named>* kind : {&functions, &relations}) {
            const auto count = std::count_if(kind->begin(), kind->end(), is_here);
            if (count > 1)
                return {};
            if (count == 1)
                return {std::find_if(kind->begin(), kind->end(), is_here)->oid, kind == &functions};
        }
    }
    return {};
}

CatalogObject find_in(std::string_view name, Sought sought, const SearchPath& path) {
    const CatalogObject found = find_exactly_named(name, sought, path);
    return OidIsValid(found.oid) ? found : find_in_other_case(name, sought, path);
}

bool may_read(Oid catalog, const Named& document) {
    if (!may_use_schema(document.schema) || isOtherTempNamespace(document.schema))
        return false;
    if (catalog == ProcedureRelationId)
        return pg_proc_aclcheck(document.oid, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
    bool is_missing = false;
    return pg_class_aclcheck_ext(document.oid, GetUserId(), ACL_SELECT, &is_missing) == ACLCHECK_OK ||
           pg_attribute_aclcheck_all(document.oid, GetUserId(), ACL_SELECT, ACLMASK_ANY) == ACLCHECK_OK;
}

}  // namespace

SearchPath current_search_path() {
    List* list = call_server([] { return fetch_search_path(true); });
    SearchPath path;
    path.reserve(list_length(list));
    for (int index = 0; index < list_length(list); ++index)
        path.push_back(list_nth_oid(list, index));
    list_free(list);
    return path;
}

void with_search_path(const SearchPath& path, const std::function<void()>& action) {
    if (path == current_search_path())
        return action();
    const int level = NewGUCNestLevel();
    call_server([&] {
        StringInfoData names;
        initStringInfo(&names);
        for (const Oid schema : path) {
            // Left out, pg_catalog comes first, so that no schema can replace a built-in function.
            const char* name = get_namespace_name_or_temp(schema);
            if (name && (schema != PG_CATALOG_NAMESPACE || schema != path.back()))
                appendStringInfo(&names, "%s, ", quote_identifier(name));
        }
        // So would this.
        appendStringInfoString(&names, "pg_temp");
        set_config_option("search_path", names.data, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
                          false);
        pfree(names.data);
    });
    run_then_restore(action, [&] { call_server([&] { AtEOXact_GUC(true, level); }); });
}

Oid find_schema(std::string_view name) {
    const std::optional<std::string> exact = server_name(name);
    const Oid oid = !exact ? InvalidOid : call_server([&] {
        return name == "pg_temp" ? LookupNamespaceNoError("pg_temp")
                                 : get_namespace_oid(exact->c_str(), true);
    });
    if (OidIsValid(oid))
        return oid;
    const std::vector<Named> schemas = named_in_any_case(NamespaceRelationId, name);
    return schemas.size() == 1 ? schemas[0].oid : InvalidOid;
}

CatalogObject find_exactly_named(std::string_view name, Sought sought, const SearchPath& path) {
    if (const std::optional<std::string> exact = server_name(name)) {
        for (const Oid schema : path) {
            const CatalogObject found =
                call_server([&] { return find_exactly(exact->c_str(), sought, schema); });
            if (OidIsValid(found.oid))
                return found;
        }
    }
    return {};
}

CatalogObject find_named(std::string_view name, Sought sought, const SearchPath& path) {
    if (name.size() > 8 * static_cast<std::size_t>(NAMEDATALEN))
        return {};
    CatalogObject found = find_in(name, sought, path);
    for (auto dot = name.find('.'); !OidIsValid(found.oid) && dot != std::string_view::npos;
         dot = name.find('.', dot + 1)) {
        if (const Oid schema = find_schema(name.substr(0, dot)); OidIsValid(schema))
            found = find_in(name.substr(dot + 1), sought, {schema});
    }
    return found;
}

std::vector<std::string> readable_documents(const SearchPath& path) {
    const ScratchMemory scratch;
    std::vector<std::string> names;
    for (const Oid catalog : {ProcedureRelationId, RelationRelationId}) {
        for (const Named& document : all_named(catalog)) {
            check_interrupts();
            if (!call_server([&] { return may_read(catalog, document); }))
                continue;
            std::string name = to_utf8(NameStr(document.name));
            if (std::find(path.begin(), path.end(), document.schema) == path.end())
                name.insert(0,
                            to_utf8(call_server([&] { return get_namespace_name(document.schema); })) + ".");
            names.push_back(std::move(name));
        }
    }
    std::sort(names.begin(), names.end());
    return names;
}

Oid extension_schema() {
    for (const Named& extension : all_named(ExtensionRelationId)) {
        if (std::string_view(NameStr(extension.name)) == "xquery_wrapper")
            return extension.schema;
    }
    return PG_CATALOG_NAMESPACE;
}

void watch_names() {
    for (const int catalog : {RELNAMENSP, PROCNAMEARGSNSP, NAMESPACENAME})
        CacheRegisterSyscacheCallback(
            catalog, [](Datum, int, uint32) { ++catalog_changes; }, 0);
}

}  // namespace xq::pg
