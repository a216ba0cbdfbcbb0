#include "pg/catalog/server_database.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "pg/catalog/catalog.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/select.h"

extern "C" {
#include "utils/catcache.h"
}

namespace xq::pg {
namespace {

// A tuplestore that statements read by name, as a trigger reads its transition table.
class NamedStore final : public Spool {
public:
    NamedStore(std::string name, const SqlText& text, SpoolDescriptions others,
               std::span<const Argument> arguments)
        : name_(std::move(name)), statement_(text, others), rows_(statement_.estimate(arguments).rows) {}

    EphemeralNamedRelationMetadataData description() {
        return {name_.data(), InvalidOid, statement_.result_description(), ENR_NAMED_TUPLESTORE, rows_};
    }

    const std::string& name() const override { return name_; }

    void fill(std::span<const Argument> arguments) override {
        statement_.run_into(arguments, Session::current().add_spool(description()));
    }

private:
    std::string name_;
    PreparedStatement statement_;
    double rows_;
};

// An older version of the extension may lack it, and anybody may have taken its name.
bool has_function(Oid schema, const char* name) {
    CatCList* namesakes = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
    bool is_found = false;
    for (int index = 0; index < namesakes->n_members; ++index) {
        const auto* function = reinterpret_cast<Form_pg_proc>(GETSTRUCT(&namesakes->members[index]->tuple));
        is_found |= function->pronamespace == schema &&
                    OidIsValid(getExtensionOfObject(ProcedureRelationId, function->oid));
    }
    ReleaseSysCacheList(namesakes);
    return is_found;
}

}  // namespace

const SearchPath& ServerDatabase::path_of(const StoredQuery* scope) const {
    return scope ? static_cast<const StoredFunction*>(scope)->search_path : search_path_;
}

Document ServerDatabase::find_document(std::string_view name, const StoredQuery* scope) {
    const SearchPath& path = path_of(scope);
    const Name wanted = {std::string(name), scope, GetUserId(), Sought::document};
    if (!OidIsValid(find_exactly_named(name, Sought::document, path).oid)) {
        if (const auto stored = stored_names_.find_document(name, StoredNames::Match::exact, path, scope)) {
            hiding_names_.insert(wanted);
            return *stored;
        }
    }
    const CatalogObject found = resolve(wanted);
    if (found.is_function)
        return &usable_function(found.oid);
    if (OidIsValid(found.oid))
        return tables_.at({found.oid, GetUserId()}).get();
    const auto stored = stored_names_.find_document(name, StoredNames::Match::any_case, path, scope);
    return stored ? Document(*stored) : Document();
}

const Collection* ServerDatabase::find_collection(std::string_view name, const StoredQuery* scope) {
    return stored_names_.find_collection(name, scope);
}

const StoredQuery* ServerDatabase::find_library(std::string_view name, const StoredQuery* scope) {
    const CatalogObject found = resolve({std::string(name), scope, GetUserId(), Sought::library});
    return found.is_function ? &usable_function(found.oid) : nullptr;
}

CatalogObject ServerDatabase::resolve(const Name& name) {
    if (const auto known = names_.find(name); known != names_.end())
        return known->second;
    const auto look_up = [&] { return find_named(name.text, name.sought, path_of(name.scope)); };
    CatalogObject found = look_up();
    // While this waits for the lock, the relation may be dropped or the name pass to another.
    while (OidIsValid(found.oid) && !found.is_function) {
        const std::uint64_t invalidations = SharedInvalidMessageCounter;
        Relation relation = Session::current().hold_relation(found.oid);
        const CatalogObject now =
            relation && invalidations == SharedInvalidMessageCounter ? found : look_up();
        if (std::exchange(found, now) != now || !relation)
            continue;
        if (const std::pair key(found.oid, name.user); !tables_.contains(key))
            tables_.emplace(key, describe_relation(relation, types_));
        break;
    }
    return names_[name] = found;
}

const StoredFunction& ServerDatabase::function(Oid oid) {
    if (!functions_.contains(oid))
        functions_.emplace(oid, read_function(oid));
    return *functions_[oid];
}

const StoredFunction& ServerDatabase::usable_function(Oid oid) {
    const StoredFunction& found = function(oid);
    if (checks_privileges_)
        require_execute(found);
    return found;
}

std::vector<std::string> ServerDatabase::document_names(const StoredQuery* scope) {
    return readable_documents(path_of(scope));
}

void ServerDatabase::run_as(const StoredQuery& view, const std::function<void()>& action) {
    run_as_function(static_cast<const StoredFunction&>(view), action);
}

Sequence ServerDatabase::select(std::string_view statement, std::span<const Sequence> parameters,
                                const StoredQuery* scope, InvalidCharacters& characters) {
    Sequence tuples;
    with_search_path(path_of(scope),
                     [&] { tuples = select_tuples(statement, parameters, types_, characters); });
    return tuples;
}

void ServerDatabase::hold_relations() const {
    for (const auto& [key, table] : tables_)
        Session::current().hold_relation(key.first);
}

bool ServerDatabase::uses_relation(Oid oid) const {
    return stored_names_.uses_relation(oid) ||
           std::any_of(tables_.begin(), tables_.end(),
                       [&](const auto& table) { return table.first.first == oid; }) ||
           std::any_of(types_.begin(), types_.end(),
                       [&](const auto& type) { return type.second->relation == oid; });
}

bool ServerDatabase::uses_function(std::uint32_t hash) const {
    return std::any_of(functions_.begin(), functions_.end(),
                       [&](const auto& function) { return function.second->hash == hash; });
}

bool ServerDatabase::names_mean_the_same() const {
    return (!OidIsValid(extension_schema_) || extension_schema_ == extension_schema()) &&
           std::none_of(
               hiding_names_.begin(), hiding_names_.end(),
               [&](const Name& name) {
                   return OidIsValid(find_exactly_named(name.text, name.sought, path_of(name.scope)).oid);
               }) &&
           std::all_of(names_.begin(), names_.end(), [&](const auto& entry) {
               const auto& [name, found] = entry;
               return find_named(name.text, name.sought, path_of(name.scope)) == found;
           });
}

std::vector<CatalogObject> ServerDatabase::named_in(const StoredQuery& scope) const {
    std::vector<CatalogObject> objects;
    for (const auto& [name, found] : names_) {
        if (name.scope == &scope && OidIsValid(found.oid))
            objects.push_back(found);
    }
    for (const Oid table : stored_names_.tables_named_in(scope))
        objects.push_back({table});
    return objects;
}

Oid ServerDatabase::oid_of(const Table& table) const {
    return std::find_if(tables_.begin(), tables_.end(),
                        [&](const auto& entry) { return entry.second.get() == &table; })
        ->first.first;
}

const SqlType& ServerDatabase::builtin_type(SqlKind kind) {
    constexpr std::array<Oid, 10> types = {INT8OID, NUMERICOID, FLOAT4OID,    FLOAT8OID,      BOOLOID,
                                           DATEOID, TIMEOID,    TIMESTAMPOID, TIMESTAMPTZOID, TEXTOID};
    return types_.find(types.at(static_cast<std::size_t>(kind)));
}

const SqlType& ServerDatabase::builtin_type(std::string_view name) {
    const std::string terminated(name);
    return types_.find(call_server([&] {
        return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(terminated.c_str()),
                               ObjectIdGetDatum(PG_CATALOG_NAMESPACE));
    }));
}

std::string ServerDatabase::quote_identifier(std::string_view name) {
    return quote_name(name);
}

std::string ServerDatabase::own_function(std::string_view name) {
    if (!OidIsValid(extension_schema_))
        extension_schema_ = extension_schema();
    const ScratchMemory scratch;
    const std::string terminated(name);
    char* schema = call_server([&] { return get_namespace_name(extension_schema_); });
    return call_server([&] { return has_function(extension_schema_, terminated.c_str()); })
               ? quote_name(to_utf8(schema)) + "." + terminated
               : "";
}

bool ServerDatabase::has_code_point_text() {
    return GetDatabaseEncoding() == PG_UTF8 || GetDatabaseEncoding() == PG_LATIN1;
}

std::size_t ServerDatabase::bytes_behind(const SqlType& type, Cell value) {
    const Type& own = server_type(type);
    if (value.is_null || own.by_value)
        return 0;
    const char* data = DatumGetPointer(value.datum);
    return own.length > 0 ? own.length : own.length == -1 ? VARSIZE_ANY(data) : std::strlen(data) + 1;
}

Estimate ServerDatabase::estimate(const SqlText& text, std::span<const Argument> arguments) {
    return PreparedStatement(text, spool_descriptions_).estimate(arguments);
}

std::unique_ptr<Statement> ServerDatabase::prepare(const SqlText& text) {
    return std::make_unique<PreparedStatement>(text, spool_descriptions_);
}

Spool& ServerDatabase::add_spool(const SqlText& text, std::span<const Argument> arguments) {
    auto spool = std::make_unique<NamedStore>("spool_" + std::to_string(spools_.size() + 1), text,
                                              spool_descriptions_, arguments);
    spool_descriptions_.push_back({spool->description(), nullptr});
    return *spools_.emplace_back(std::move(spool));
}

}  // namespace xq::pg
