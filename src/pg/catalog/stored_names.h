// Finds collections and stored documents by name, for one query. Their names are data, not catalog entries,
// so no invalidation tells of a change: a cached query asks again.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "catalog/database.h"

#include "pg/catalog/names.h"
#include "pg/collection/sql.h"
#include "pg/types/types.h"

namespace xq::pg {

class StoredNames {
public:
    enum class Match : std::uint8_t { exact, any_case };

    explicit StoredNames(Types& types) : types_(types) {}

    const Collection* find_collection(std::string_view name, const StoredQuery* scope);
    // By its URI in a collection on the path, or as "collection/URI".
    std::optional<StoredDocument> find_document(std::string_view name, Match match, const SearchPath& path,
                                                const StoredQuery* scope);

    bool mean_the_same() const;
    bool uses_relation(Oid oid) const;
    std::vector<Oid> tables_named_in(const StoredQuery& scope) const;  // those of documents

    // In a restore the tables are still empty. Nothing is found then, but what a name would lead to is noted.
    bool reads_tables = true;

private:
    struct Name {
        std::string text;
        const StoredQuery* scope;
        Oid user;
        std::optional<Match> match;  // none for a collection
        SearchPath path;
        auto operator<=>(const Name&) const = default;
    };
    struct Found {
        Oid schema = InvalidOid;
        Oid documents = InvalidOid;
        std::int64_t version = 0;
        std::int64_t position = 0;
        bool operator==(const Found&) const = default;
    };

    const Found& resolve(Name name);
    Found look_up(const Name& name) const;
    Found look_in(Oid schema, std::string_view uri, std::optional<Match> match) const;
    std::optional<std::int64_t> find_in_any_case(Oid documents, std::string_view uri) const;
    const Collection* collection(const Found& found);

    Types& types_;
    mutable KeptSelects selects_;
    std::map<Name, Found> names_;
    std::map<std::pair<Oid, Oid>, std::shared_ptr<const Collection>> collections_;  // by schema and user
};

}  // namespace xq::pg
