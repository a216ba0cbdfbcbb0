#include "workbench/statements.h"

#include <algorithm>

namespace xq::workbench {
namespace {

// $1 is a part of the name. "reference" is what doc() takes; "total" counts a schema's matches, listed or
// not.
constexpr std::string_view documents = R"(
    WITH placed AS (
        SELECT d.*, array_position(current_schemas(false)::text[], d.schema) AS place
        FROM @.xquery_documents AS d),
    named AS (
        SELECT *, CASE WHEN kind = 'stored document' THEN schema || '/' || name
                       WHEN place = min(place) OVER (PARTITION BY name) THEN name
                       ELSE schema || '.' || name END AS reference
        FROM placed),
    matched AS (
        SELECT *, count(*) OVER (PARTITION BY schema) AS total,
               row_number() OVER (PARTITION BY schema ORDER BY kind <> 'stored document', name) AS position
        FROM named
        WHERE strpos(lower(reference), lower($1)) > 0)
    SELECT name, schema, kind, reference, place, total
    FROM matched
    WHERE position <= 500
    ORDER BY place, schema, position)";

// $1 and $2 are the schema and the name. "path" is where the names in a mapping are looked up.
constexpr std::string_view find_document = R"(
    SELECT d.kind, p.prosrc AS body,
           coalesce((SELECT substr(setting, length('search_path=') + 1)
                     FROM unnest(p.proconfig) AS setting
                     WHERE starts_with(setting, 'search_path=')),
                    quote_ident(d.schema)) AS path
    FROM @.xquery_documents AS d
    LEFT JOIN (pg_catalog.pg_proc AS p JOIN pg_catalog.pg_namespace AS n ON n.oid = p.pronamespace)
        ON d.kind = 'mediated document' AND n.nspname = d.schema AND p.proname = d.name AND p.pronargs = 0
    WHERE d.schema = $1 AND d.name = $2
    ORDER BY p.prosrc IS NULL)";

// OR REPLACE resets what it does not repeat, such as SECURITY DEFINER, so only the definition's body is
// exchanged.
constexpr std::string_view replace_mapping = R"(
    SELECT left(definition, -(length(p.prosrc) + 2 * length(substring(definition FROM '\$functionx*\$\n$')) - 1))
           || quote_literal($3::text)
    FROM pg_catalog.pg_proc AS p, pg_get_functiondef(p.oid) AS definition
    WHERE p.oid = format('%I.%I()', $1::text, $2::text)::regprocedure)";

constexpr Statement statements[] = {
    {"session", Effect::reads,
     "SELECT current_database() AS database, current_user AS user, current_schema() AS schema, "
     "quote_ident(current_schema()) AS path"},
    {"documents", Effect::reads, documents},
    {"find_document", Effect::reads, find_document},
    {"schema", Effect::reads, "SELECT @.xquery_schema($1) AS schema"},

    {"explain", Effect::reads, "SELECT @.xquery_explain($1, vars => $2, run => $3) AS line"},
    {"local_queries", Effect::reads, "SELECT * FROM @.xquery_local_queries($1, $2)"},

    {"path_nodes", Effect::reads, "SELECT * FROM @.xquery_path_nodes($1, $2)"},
    {"xml_path_nodes", Effect::reads, "SELECT * FROM @.xquery_xml_path_nodes($1, false)"},
    {"dtd_path_nodes", Effect::reads, "SELECT * FROM @.xquery_dtd_path_nodes($1, $2)"},
    {"convert", Effect::reads,
     "SELECT @.xquery_convert($1, VARIADIC ARRAY(SELECT jsonb_array_elements_text($2::jsonb))) AS value"},
    {"mapping_view", Effect::reads, "SELECT @.xquery_mapping_view($1) AS query"},

    {"create_mapping", Effect::yields_commands,
     "SELECT format('CREATE FUNCTION %I.%I() RETURNS xml LANGUAGE ddxmi STABLE AS %L', "
     "$1::text, $2::text, $3::text)"},
    {"replace_mapping", Effect::yields_commands, replace_mapping},
    {"create_collection", Effect::writes,
     "SELECT @.xquery_create_collection($1::text) WHERE to_regnamespace(quote_ident($1::text)) IS NULL"},
    {"store", Effect::writes, "SELECT @.xquery_store($1, $2, decode($3, 'base64'))"},
};

}  // namespace

const Statement* find_statement(std::string_view name) {
    const auto* found = std::ranges::find(statements, name, &Statement::name);
    return found == std::end(statements) ? nullptr : found;
}

}  // namespace xq::workbench
