#include "pg/catalog/stored_names.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "pg/collection/catalog.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"
#include "pg/runtime/statement.h"

namespace xq::pg {
namespace {

// Asking again for more names than this would cost more than compiling the query anew.
constexpr std::size_t most_names_checked = 20;

template <class Action>
void in_query_snapshot(const Action& action) {
    call_server([] { PushActiveSnapshot(Session::current().snapshot); });
    run_then_restore(action, PopActiveSnapshot);
}

template <class Action>
void as_user(Oid user, const Action& action) {
    Oid caller = InvalidOid;
    int context = 0;
    GetUserIdAndSecContext(&caller, &context);
    SetUserIdAndSecContext(user, context | SECURITY_LOCAL_USERID_CHANGE);
    run_then_restore(action, [&] { SetUserIdAndSecContext(caller, context); });
}

bool is_readable_collection(Oid schema) {
    const Oid documents = collection_documents(schema);
    return OidIsValid(documents) && call_server([&] {
               bool is_missing = false;
               return may_use_schema(schema) &&
                      pg_class_aclcheck_ext(documents, GetUserId(), ACL_SELECT, &is_missing) == ACLCHECK_OK;
           });
}

std::string schema_name(Oid schema) {
    const ScratchMemory scratch;
    const char* name = call_server([&] { return get_namespace_name(schema); });
    return name ? to_utf8(name) : "";
}

}  // namespace

const Collection* StoredNames::find_collection(std::string_view name, const StoredQuery* scope) {
    return collection(resolve({std::string(name), scope, GetUserId(), std::nullopt, {}}));
}

std::optional<StoredDocument> StoredNames::find_document(std::string_view name, Match match,
                                                         const SearchPath& path, const StoredQuery* scope) {
    const Found& found = resolve({std::string(name), scope, GetUserId(), match, path});
    const Collection* holder = collection(found);
    return holder ? std::optional(StoredDocument{holder, found.position}) : std::nullopt;
}

const StoredNames::Found& StoredNames::resolve(Name name) {
    if (const auto known = names_.find(name); known != names_.end())
        return known->second;
    const Found found = look_up(name);
    return names_[std::move(name)] = found;
}

StoredNames::Found StoredNames::look_up(const Name& name) const {
    if (!name.match)
        return look_in(find_schema(name.text), {}, std::nullopt);
    if (!can_encode(name.text))
        return {};
    SearchPath collections = name.path;
    std::erase_if(collections, [&](Oid schema) {
        return reads_tables ? !is_readable_collection(schema) : !OidIsValid(collection_documents(schema));
    });
    if (reads_tables) {
        for (const Oid schema : collections) {
            if (const Found found = look_in(schema, name.text, name.match); OidIsValid(found.schema))
                return found;
        }
    }
    const std::string_view text = name.text;
    for (auto slash = text.find('/'); slash < NAMEDATALEN * MAX_MULTIBYTE_CHAR_LEN;
         slash = text.find('/', slash + 1)) {
        const Found found = look_in(find_schema(text.substr(0, slash)), text.substr(slash + 1), name.match);
        if (OidIsValid(found.schema))
            return found;
    }
    return !reads_tables && collections.size() == 1 ? look_in(collections[0], text, name.match) : Found();
}

StoredNames::Found StoredNames::look_in(Oid schema, std::string_view uri, std::optional<Match> match) const {
    const Oid documents = OidIsValid(schema) ? collection_documents(schema) : InvalidOid;
    if (!OidIsValid(documents) || !Session::current().hold_relation(documents))
        return {};
    Found found = {schema, documents};
    if (!reads_tables)
        return found;
    in_query_snapshot([&] {
        const std::optional<Position> position = !match ? 0
                                                 : *match == Match::exact
                                                     ? find_stored_document(schema, uri, selects_)
                                                     : find_in_any_case(documents, uri);
        found =
            position ? Found{schema, documents, collection_version(schema, selects_), *position} : Found();
    });
    return found;
}

std::optional<Position> StoredNames::find_in_any_case(Oid documents, std::string_view uri) const {
    const std::string table = call_server([&] {
        return quote_qualified_identifier(get_namespace_name(get_rel_namespace(documents)),
                                          get_rel_name(documents));
    });
    PreparedStatement statement(
        {.sql = fmt::format("SELECT pg_catalog.min(node_id) FROM {} WHERE pg_catalog.lower(uri COLLATE "
                            "pg_catalog.default) OPERATOR(pg_catalog.=) pg_catalog.lower($1) HAVING "
                            "pg_catalog.count(*) OPERATOR(pg_catalog.=) 1",
                            to_utf8(table)),
         .parameters = {{&types_.find(TEXTOID)}},
         .results = {&types_.find(INT8OID)},
         .gives_one_row = true},
        {});
    const Argument argument = std::vector{std::string(uri)};
    const std::unique_ptr<Cursor> cursor = statement.open({&argument, 1});
    const Cell* row = cursor->next();
    return row && !row->is_null ? std::optional(row->as_bigint()) : std::nullopt;
}

// The queries of a backend share a path table while any of them lives.
const Collection* StoredNames::collection(const Found& found) {
    if (!OidIsValid(found.schema) || !reads_tables)
        return nullptr;
    using Key = std::tuple<Oid, Oid, std::int64_t, std::string>;
    static auto* const shared = new std::map<Key, std::weak_ptr<const Collection>>();
    std::shared_ptr<const Collection>& own = collections_[{found.schema, GetUserId()}];
    if (!own) {
        std::erase_if(*shared, [](const auto& entry) { return entry.second.expired(); });
        const Key key = {found.documents, GetUserId(), found.version, schema_name(found.schema)};
        own = (*shared)[key].lock();
        if (!own)
            in_query_snapshot([&] { own = read_collection(found.schema); });
        (*shared)[key] = own;
    }
    return own.get();
}

bool StoredNames::mean_the_same() const {
    return names_.size() <= most_names_checked &&
           std::all_of(names_.begin(), names_.end(), [&](const auto& entry) {
               Found found;
               as_user(entry.first.user, [&] { found = look_up(entry.first); });
               return found == entry.second;
           });
}

bool StoredNames::uses_relation(Oid oid) const {
    return std::any_of(names_.begin(), names_.end(),
                       [&](const auto& entry) { return entry.second.documents == oid; });
}

std::vector<Oid> StoredNames::tables_named_in(const StoredQuery& scope) const {
    std::vector<Oid> tables;
    for (const auto& [name, found] : names_) {
        // All of them, or a restore would create the function before the schema is a collection again.
        if (name.scope == &scope && OidIsValid(found.documents))
            std::ranges::copy(fixed_tables(found.schema), std::back_inserter(tables));
    }
    return tables;
}

}  // namespace xq::pg
