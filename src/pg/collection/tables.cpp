#include "pg/collection/tables.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "pg/runtime/encoding.h"
#include "pg/runtime/guard.h"

namespace xq::pg {
namespace {

// Compressing every row above the usual 2 kB would take most of the time of loading abstracts or paragraphs.
constexpr int largest_plain_row = 4080;

// A new table has no policies, so beside one with row security it gets no grants.
constexpr std::string_view common_grants_sql = R"(
SELECT a.privilege_type, CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE a.grantee::regrole::text END,
       bool_and(a.is_grantable)
FROM pg_class AS c, aclexplode(c.relacl) AS a
WHERE c.oid = ANY ($1::oid[]) AND NOT c.relrowsecurity AND a.grantee <> c.relowner
GROUP BY a.privilege_type, a.grantee
HAVING count(DISTINCT c.oid) = cardinality($1::oid[]))";

}  // namespace

NameRules name_rules(const CollectionSchema& schema) {
    return {.fits = [](std::string_view name) { return from_utf8(name).size() < NAMEDATALEN; },
            .is_taken =
                [oid = schema.oid](std::string_view name) {
                    const std::string encoded = from_utf8(name);
                    return call_server([&] {
                        return OidIsValid(get_relname_relid(encoded.c_str(), oid)) ||
                               SearchSysCacheExists2(TYPENAMENSP, CStringGetDatum(encoded.c_str()),
                                                     ObjectIdGetDatum(oid));
                    });
                }};
}

NewTables::NewTables(const CollectionSchema& schema, const PathRecords& before, const PathRecords& after)
    : schema_(schema) {
    TableChanges changes = table_changes(before, after);
    tables_ = std::move(changes.created);
    widen(changes.widened);
    for (const Table& table : tables_)
        create(table);
    if (!before.empty() && !tables_.empty())
        copy_privileges({changes.existing.begin(), changes.existing.end()});
}

void NewTables::create(const Table& table) const {
    std::string columns = "node_id bigint NOT NULL";
    if (!table.is_continuation)
        columns +=
            ", parent_id bigint NOT NULL, parent_code integer NOT NULL, last_id bigint NOT NULL, "
            "layout pg_catalog.text NOT NULL";
    for (const std::string& column : table.columns)
        columns += fmt::format(", {} pg_catalog.text", quoted_name(column));
    execute_sql(fmt::format("CREATE TABLE {} ({}) WITH (toast_tuple_target = {})",
                            schema_.qualified(table.name), columns, largest_plain_row));
}

void NewTables::widen(const std::vector<Table>& tables) const {
    // Queries lock this one first, so none holds a table that is needed here while it waits for another.
    if (!tables.empty())
        execute_sql(fmt::format("LOCK TABLE {}", schema_.qualified(documents_table)));
    for (const Table& table : tables) {
        std::string actions;
        for (const std::string& column : table.columns)
            actions +=
                fmt::format("{}ADD {} pg_catalog.text", actions.empty() ? "" : ", ", quoted_name(column));
        execute_sql(fmt::format("ALTER TABLE {} {}", schema_.qualified(table.name), actions));
    }
}

void NewTables::copy_privileges(const std::vector<std::string>& others) const {
    std::string oids;
    for (const std::string& other : others)
        oids += fmt::format("{}{}", oids.empty() ? "" : ",", schema_.table_oid(other));
    TextRows grants;
    std::string owner;
    with_setting("search_path", "pg_catalog, pg_temp", [&] {
        grants = execute_sql(common_grants_sql, {"{" + oids + "}"});
        owner = execute_sql("SELECT relowner::regrole FROM pg_class WHERE oid = $1::oid",
                            {std::to_string(schema_.table_oid(documents_table))})
                    .at(0)[0];
    });
    for (const Table& table : tables_) {
        const std::string name = schema_.qualified(table.name);
        execute_sql(fmt::format("ALTER TABLE {} OWNER TO {}", name, owner));
        for (const std::vector<std::string>& grant : grants)
            execute_sql(fmt::format("GRANT {} ON {} TO {}{}", grant[0], name, grant[1],
                                    grant[2] == "t" ? " WITH GRANT OPTION" : ""));
    }
}

void NewTables::add_indexes() const {
    for (const Table& table : tables_) {
        execute_sql(
            fmt::format(fmt::runtime(table.is_continuation
                                         ? "ALTER TABLE {0} ADD PRIMARY KEY (node_id)"
                                         : "ALTER TABLE {0} ADD PRIMARY KEY (node_id), ALTER layout SET "
                                           "STATISTICS 0; CREATE INDEX ON {0} (parent_id, node_id)"),
                        schema_.qualified(table.name)));
    }
}

}  // namespace xq::pg
