// The engine's Database, in this backend. Its statements run in the current Session.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <vector>

#include "catalog/database.h"

#include "pg/catalog/stored_function.h"
#include "pg/catalog/stored_names.h"
#include "pg/runtime/failures.h"
#include "pg/runtime/statement.h"
#include "pg/types/types.h"

namespace xq::pg {

class ServerDatabase final : public Database {
public:
    explicit ServerDatabase(SearchPath search_path) : search_path_(std::move(search_path)) {}

    const StoredFunction& function(Oid oid);
    Types& types() { return types_; }

    // For using it again in a later run.
    void hold_relations() const;
    bool uses_relation(Oid oid) const;
    bool uses_function(std::uint32_t hash) const;  // as in the system cache
    bool names_mean_the_same() const;
    bool stored_names_mean_the_same() const { return stored_names_.mean_the_same(); }
    std::size_t name_count() const { return names_.size(); }

    // For recording a function's dependencies.
    void ignore_privileges() { checks_privileges_ = stored_names_.reads_tables = false; }
    std::vector<CatalogObject> named_in(const StoredQuery& scope) const;
    Oid oid_of(const Table& table) const;

    Document find_document(std::string_view name, const StoredQuery* scope) override;
    const StoredQuery* find_library(std::string_view name, const StoredQuery* scope) override;
    const Collection* find_collection(std::string_view name, const StoredQuery* scope) override;
    std::vector<std::string> document_names(const StoredQuery* scope) override;
    void run_as(const StoredQuery& view, const std::function<void()>& action) override;
    Sequence select(std::string_view statement, std::span<const Sequence> parameters,
                    const StoredQuery* scope, InvalidCharacters& characters) override;

    const SqlType& builtin_type(SqlKind kind) override;
    const SqlType& builtin_type(std::string_view name) override;
    std::string quote_identifier(std::string_view name) override;
    std::string own_function(std::string_view name) override;
    bool has_code_point_text() override;

    Estimate estimate(const SqlText& text, std::span<const Argument> arguments) override;
    std::unique_ptr<Statement> prepare(const SqlText& text) override;
    Spool& add_spool(const SqlText& text, std::span<const Argument> arguments) override;
    std::size_t bytes_behind(const SqlType& type, Cell value) override;
    std::size_t hash_memory() override { return get_hash_memory_limit(); }
    std::uint32_t failures() override { return failure_count(); }

private:
    struct Name {
        std::string text;
        const StoredQuery* scope;
        Oid user;
        Sought sought;
        auto operator<=>(const Name&) const = default;
    };

    const SearchPath& path_of(const StoredQuery* scope) const;
    CatalogObject resolve(const Name& name);
    const StoredFunction& usable_function(Oid oid);

    SearchPath search_path_;
    Oid extension_schema_ = InvalidOid;
    bool checks_privileges_ = true;
    Types types_;
    StoredNames stored_names_ = StoredNames(types_);
    std::map<Name, CatalogObject> names_;
    std::set<Name> hiding_names_;  // of stored documents, which a view or relation would take over
    std::map<std::pair<Oid, Oid>, std::unique_ptr<Table>> tables_;  // by relation and user
    std::map<Oid, std::unique_ptr<StoredFunction>> functions_;
    std::vector<std::unique_ptr<Spool>> spools_;
    std::vector<EphemeralNamedRelationData> spool_descriptions_;
};

}  // namespace xq::pg
