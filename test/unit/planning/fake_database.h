// A Database without a server: a small catalog, and statements that give no rows.
#pragma once

#include <deque>
#include <map>
#include <string>

#include "catalog/collection.h"
#include "catalog/database.h"

namespace xq {

class FakeType final : public SqlType {
public:
    std::string_view text(Cell value) const override;
    void build(Cell value, TreeBuilder& builder, const ColumnText& column) const override;
    bool identical(Cell left, Cell right) const override;
    std::string keep(Cell value) const override;
    int compare(const std::string& left, const std::string& right, std::uint32_t collation) const override;
    bool reads_back(std::string_view /*text*/) const override { return true; }
};

class FakeDatabase final : public Database {
public:
    // A shop: the tables customers, orders, lines and notes (without a key), the SQL view recent, the XML
    // views accounts and spenders, and the collection papers.
    FakeDatabase();

    // Each column is "name type", then perhaps "key", "required" or "icu".
    Table& add_table(const std::string& name, const std::vector<std::string>& columns,
                     bool is_sql_view = false);
    void add_view(const std::string& name, std::string text);
    void add_collection(const std::string& name, std::string_view dtd);

    Document find_document(std::string_view name, const StoredQuery* scope) override;
    const StoredQuery* find_library(std::string_view /*name*/, const StoredQuery* /*scope*/) override {
        return nullptr;
    }
    const Collection* find_collection(std::string_view name, const StoredQuery* scope) override;
    std::vector<std::string> document_names(const StoredQuery* /*scope*/) override { return {}; }
    void run_as(const StoredQuery& /*view*/, const std::function<void()>& action) override { action(); }
    Sequence select(std::string_view statement, std::span<const Sequence> parameters,
                    const StoredQuery* scope, InvalidCharacters& characters) override;

    const SqlType& builtin_type(SqlKind kind) override;
    const SqlType& builtin_type(std::string_view name) override { return types_.at(std::string(name)); }
    std::string quote_identifier(std::string_view name) override;
    std::string own_function(std::string_view name) override { return "public." + std::string(name); }
    bool has_code_point_text() override { return true; }

    Estimate estimate(const SqlText& text, std::span<const Argument> arguments) override;
    std::unique_ptr<Statement> prepare(const SqlText& text) override;
    Spool& add_spool(const SqlText& text, std::span<const Argument> arguments) override;
    std::size_t bytes_behind(const SqlType& /*type*/, Cell /*value*/) override { return 0; }
    std::size_t hash_memory() override { return 0; }
    std::uint32_t failures() override { return 0; }

    std::function<Estimate(const std::string& sql)> estimator;  // without one, all statements cost the same
    std::size_t estimates_made = 0;

private:
    std::map<std::string, FakeType> types_;
    std::map<std::string, Table, std::less<>> tables_;
    std::map<std::string, StoredQuery, std::less<>> views_;
    std::map<std::string, std::unique_ptr<Collection>, std::less<>> collections_;
    std::vector<std::unique_ptr<Spool>> spools_;
};

}  // namespace xq
