#include "pg/catalog/stored_function.h"

#include <fmt/core.h>

#include <algorithm>

#include "mediator/global_view.h"

#include "pg/catalog/mediator_mapping.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

struct CatalogEntry {
    const FormData_pg_proc* form;
    const char* schema;
    const char* body;
    Datum* settings;
    int setting_count;
    bool is_mapping;
};

CatalogEntry read_catalog(Oid oid) {
    HeapTuple tuple = SearchSysCacheCopy1(PROCOID, ObjectIdGetDatum(oid));
    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for function %u", oid);
    CatalogEntry entry = {};
    entry.form = reinterpret_cast<Form_pg_proc>(GETSTRUCT(tuple));
    bool is_null = false;
    entry.body = TextDatumGetCString(SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null));
    if (const Datum settings = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_proconfig, &is_null); !is_null)
        deconstruct_array(DatumGetArrayTypePCopy(settings), TEXTOID, -1, false, TYPALIGN_INT, &entry.settings,
                          nullptr, &entry.setting_count);

    entry.schema = get_namespace_name(entry.form->pronamespace);
    entry.is_mapping = entry.form->prolang == get_language_oid("ddxmi", true);
    return entry;
}

// Not the caller's path in any part: "$user" is the owner, and no temporary table can stand in for a name.
SearchPath parse_search_path(const std::string& value, Oid owner) {
    const List* names = call_server([&] {
        List* list = NIL;
        return SplitIdentifierString(pstrdup(value.c_str()), ',', &list) ? list : NIL;
    });
    SearchPath path;
    for (int index = 0; index < list_length(names); ++index) {
        const auto* name = static_cast<const char*>(list_nth(names, index));
        const Oid schema = call_server([&] {
            return get_namespace_oid(strcmp(name, "$user") == 0 ? GetUserNameFromId(owner, false) : name,
                                     true);
        });
        if (OidIsValid(schema))
            path.push_back(schema);
    }
    return path;
}

std::string describe(const CatalogEntry& entry, const std::string& name) {
    if (entry.is_mapping)
        return fmt::format("mediated document \"{}\"", name);
    const bool takes_nothing = entry.form->pronargs == 0 && !entry.form->proretset;
    if (takes_nothing && entry.form->prorettype == VOIDOID)
        return fmt::format("library module \"{}.{}\"", to_utf8(entry.schema), name);
    return fmt::format("{} \"{}\"",
                       takes_nothing && entry.form->prorettype == XMLOID ? "XML view" : "function", name);
}

}  // namespace

std::unique_ptr<StoredFunction> read_function(Oid oid) {
    const ScratchMemory scratch;
    const CatalogEntry entry = call_server([&] { return read_catalog(oid); });
    auto function = std::make_unique<StoredFunction>();
    function->id = oid;
    function->name = to_utf8(NameStr(entry.form->proname));
    function->description = describe(entry, function->name);
    function->text = to_utf8(entry.body);
    function->schema = entry.form->pronamespace;
    function->definer = entry.form->prosecdef ? entry.form->proowner : InvalidOid;
    function->search_path = {function->schema};
    function->hash = call_server([&] { return GetSysCacheHashValue1(PROCOID, ObjectIdGetDatum(oid)); });
    for (int index = 0; index < entry.setting_count; ++index) {
        const std::string_view setting = varlena_bytes(entry.settings[index]);
        const std::size_t sign = setting.find('=');
        StoredFunction::Setting parts = {std::string(setting.substr(0, sign)),
                                         std::string(setting.substr(sign + 1))};
        if (parts.name == "search_path")
            function->search_path = parse_search_path(parts.value, entry.form->proowner);
        else
            function->settings.push_back(std::move(parts));
    }
    if (std::find(function->search_path.begin(), function->search_path.end(), PG_CATALOG_NAMESPACE) ==
        function->search_path.end())
        function->search_path.push_back(PG_CATALOG_NAMESPACE);
    function->is_sealed = entry.form->prosecdef || !function->settings.empty();
    if (entry.is_mapping) {
        function->mapping = std::make_shared<mediator::Mapping>(
            read_mapping(function->text, function->search_path, function->sql_functions));
        function->text = mediator::global_view(*function->mapping);
    }
    return function;
}

void require_execute(const StoredFunction& function) {
    call_server([&] {
        if (!may_use_schema(function.schema))
            aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_SCHEMA, get_namespace_name(function.schema));
        if (const AclResult result = pg_proc_aclcheck(function.id, GetUserId(), ACL_EXECUTE);
            result != ACLCHECK_OK)
            aclcheck_error(result, OBJECT_FUNCTION, get_func_name(function.id));
    });
}

// As the function manager does it.
void run_as_function(const StoredFunction& function, const std::function<void()>& action) {
    if (!function.is_sealed)
        return action();
    Oid caller = InvalidOid;
    int security = 0;
    GetUserIdAndSecContext(&caller, &security);
    const int level = NewGUCNestLevel();
    call_server([&] {
        if (OidIsValid(function.definer))
            SetUserIdAndSecContext(function.definer, security | SECURITY_LOCAL_USERID_CHANGE);
        for (const StoredFunction::Setting& setting : function.settings)
            set_config_option(setting.name.c_str(), setting.value.c_str(),
                              superuser() ? PGC_SUSET : PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0,
                              false);
    });
    run_then_restore(action, [&] {
        call_server([&] { AtEOXact_GUC(true, level); });
        SetUserIdAndSecContext(caller, security);
    });
}

}  // namespace xq::pg
