// The engine's Database, in this backend. Its statements run in the current Session.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "view/database.h"

#include "pg/statement.h"
#include "pg/types.h"

namespace xq::pg {

class ServerDatabase final : public Database {
public:
    explicit ServerDatabase(Oid extension_schema) : extension_schema_(extension_schema) {}

    const Table* find_table(std::string_view name) override;
    std::vector<std::string> table_names() override;

    const SqlType& builtin_type(SqlKind kind) override;
    std::string quote_identifier(std::string_view name) override;
    std::string own_function(std::string_view name) override;
    bool has_code_point_text() override;

    Estimate estimate(const SqlText& text, std::span<const Argument> arguments) override;
    std::unique_ptr<Statement> prepare(const SqlText& text) override;
    Spool& add_spool(const std::string& name, const SqlText& text,
                     std::span<const Argument> arguments) override;

private:
    Oid extension_schema_;
    Types types_;
    std::map<std::string, const Table*, std::less<>> names_;
    std::map<Oid, std::unique_ptr<Table>> tables_;
    std::vector<std::unique_ptr<Spool>> spools_;
    std::vector<EphemeralNamedRelationData> spool_descriptions_;
};

}  // namespace xq::pg
