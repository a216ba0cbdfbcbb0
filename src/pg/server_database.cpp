#include "pg/server_database.h"

#include <array>

#include "pg/catalog.h"
#include "pg/encoding.h"
#include "pg/guard.h"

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

    void fill(std::span<const Argument> arguments) override {
        statement_.run_into(arguments, Session::current().add_spool(description()));
    }

private:
    std::string name_;
    PreparedStatement statement_;
    double rows_;
};

}  // namespace

const Table* ServerDatabase::find_table(std::string_view name) {
    if (const auto known = names_.find(name); known != names_.end())
        return known->second;
    // While this waits for the lock, the relation may be dropped or the name pass to another.
    for (Oid oid = find_relation(name); OidIsValid(oid);) {
        const std::uint64_t invalidations = SharedInvalidMessageCounter;
        Relation relation = Session::current().hold_relation(oid);
        const Oid now = relation && invalidations == SharedInvalidMessageCounter ? oid : find_relation(name);
        if (std::exchange(oid, now) != now || !relation)
            continue;
        std::unique_ptr<Table>& table = tables_[oid];
        if (!table)
            table = describe_relation(relation, types_);
        return names_[std::string(name)] = table.get();
    }
    return nullptr;
}

std::vector<std::string> ServerDatabase::table_names() {
    return relation_names();
}

const SqlType& ServerDatabase::builtin_type(SqlKind kind) {
    constexpr std::array<Oid, 10> types = {INT8OID, NUMERICOID, FLOAT4OID,    FLOAT8OID,      BOOLOID,
                                           DATEOID, TIMEOID,    TIMESTAMPOID, TIMESTAMPTZOID, TEXTOID};
    return types_.find(types.at(static_cast<std::size_t>(kind)));
}

std::string ServerDatabase::quote_identifier(std::string_view name) {
    return quote_name(name);
}

std::string ServerDatabase::own_function(std::string_view name) {
    const ScratchMemory scratch;
    return quote_name(to_utf8(call_server([&] { return get_namespace_name(extension_schema_); }))) + "." +
           std::string(name);
}

bool ServerDatabase::has_code_point_text() {
    return GetDatabaseEncoding() == PG_UTF8 || GetDatabaseEncoding() == PG_LATIN1;
}

Estimate ServerDatabase::estimate(const SqlText& text, std::span<const Argument> arguments) {
    return PreparedStatement(text, spool_descriptions_).estimate(arguments);
}

std::unique_ptr<Statement> ServerDatabase::prepare(const SqlText& text) {
    return std::make_unique<PreparedStatement>(text, spool_descriptions_);
}

Spool& ServerDatabase::add_spool(const std::string& name, const SqlText& text,
                                 std::span<const Argument> arguments) {
    auto spool = std::make_unique<NamedStore>(name, text, spool_descriptions_, arguments);
    spool_descriptions_.push_back({spool->description(), nullptr});
    return *spools_.emplace_back(std::move(spool));
}

}  // namespace xq::pg
