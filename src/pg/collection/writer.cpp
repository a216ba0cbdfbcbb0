#include "pg/collection/writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <list>
#include <set>

#include "collection/inference.h"
#include "collection/inlining.h"

#include "pg/catalog/names.h"
#include "pg/collection/catalog.h"
#include "pg/collection/growth.h"
#include "pg/collection/tables.h"
#include "pg/runtime/encoding.h"
#include "pg/runtime/errors.h"
#include "pg/runtime/guard.h"

extern "C" {
#include "commands/sequence.h"
}

namespace xq::pg {
namespace {

// Another load must have committed the same URI in between for each attempt that fails.
constexpr int most_attempts = 100;

// Keeps the few values that were used last: reading a large DTD or path table takes far longer than storing a
// small document.
template <class Value>
class RecentValues {
public:
    template <class Read>
    std::shared_ptr<const Value> get(const std::string& key, const Read& read) {
        const auto found = std::find_if(values_.begin(), values_.end(),
                                        [&](const auto& entry) { return entry.first == key; });
        if (found == values_.end())
            values_.emplace_front(key, read());
        else
            values_.splice(values_.begin(), values_, found);
        values_.resize(std::min(values_.size(), most_kept));
        return values_.front().second;
    }

private:
    static constexpr std::size_t most_kept = 4;
    std::list<std::pair<std::string, std::shared_ptr<const Value>>> values_;
};

// A trigger that wrote to the collection in the middle of a load could change the tables under it.
class SoleWriter {
public:
    explicit SoleWriter(const CollectionSchema& schema) : schema_(schema.oid) {
        if (!busy().insert(schema_).second)
            throw UsageError(ERRCODE_OBJECT_IN_USE,
                             fmt::format(R"(cannot change collection "{}" from a trigger on its own tables)",
                                         schema.name));
    }
    SoleWriter(const SoleWriter&) = delete;
    SoleWriter& operator=(const SoleWriter&) = delete;
    ~SoleWriter() { busy().erase(schema_); }

private:
    static std::set<Oid>& busy() {
        static auto* const schemas = new std::set<Oid>();
        return *schemas;
    }

    Oid schema_;
};

class CollectionWriter {
public:
    CollectionWriter(Oid schema, AclMode needed) : schema_(schema), sole_(schema_), rows_(schema_) {
        require_privilege(needed);
        with_snapshot(Seeing::statement, [&] { read_rules(); });
        if (rules_->is_inferred)
            take_turn();
        with_snapshot(Seeing::statement, [&] { read_paths(); });
    }

    void store(std::string_view uri, DocumentInput& input) {
        // First, so that a user's unique index does not find the new rows in conflict with the old.
        std::optional<Position> position = remove(uri);
        const std::optional<NewTables> tables = rules_->is_inferred ? grow_for(uri, input) : std::nullopt;

        Shredder shredder(*collection_, position ? *position : new_position(), rows_, notes_);
        input.parse(*rules_->schema, shredder, fmt::format(R"(storing "{}")", uri));
        rows_.flush();
        add_document(uri, shredder.finish());
        add_markup_notes(schema_, notes_.added());
        if (tables)
            tables->add_indexes();
        rows_.analyze_grown_tables();
    }

    // Gives the position that the document had.
    std::optional<Position> remove(std::string_view uri) {
        // Looking first lets a user without DELETE add documents. The row is gone or replaced if another
        // transaction was at it.
        for (int attempt = 0; attempt < most_attempts && exists(uri); ++attempt) {
            const TextRows deleted = execute_sql(
                fmt::format("DELETE FROM {} WHERE uri OPERATOR(pg_catalog.=) $1 RETURNING node_id",
                            schema_.qualified(documents_table)),
                {uri});
            if (!deleted.empty()) {
                const Position position = checked(integer_of(deleted[0][0]));
                delete_rows(schema_, *collection_, position);
                return position;
            }
        }
        return std::nullopt;
    }

private:
    void require_privilege(AclMode needed) const {
        const Oid documents = schema_.table_oid(documents_table);
        if (!call_server([&] {
                return may_use_schema(schema_.oid) &&
                       pg_class_aclcheck(documents, GetUserId(), needed) == ACLCHECK_OK;
            }))
            throw UsageError(ERRCODE_INSUFFICIENT_PRIVILEGE,
                             fmt::format(R"(permission denied for collection "{}")", schema_.name),
                             fmt::format("It takes USAGE on the schema, and SELECT and {} on its tables.",
                                         needed == ACL_INSERT ? "INSERT" : "DELETE"));
    }

    void read_rules() {
        static auto* const recent = new RecentValues<DocumentRules>();
        rules_ = recent->get(definition_version(schema_),
                             [&] { return std::make_shared<DocumentRules>(read_document_rules(schema_)); });
    }

    void read_paths() {
        static auto* const recent = new RecentValues<Collection>();
        const std::int64_t version = collection_version(schema_.oid, selects_);
        if (rules_->is_inferred && IsolationUsesXactSnapshot()) {
            with_snapshot(Seeing::latest, [&] {
                if (collection_version(schema_.oid, selects_) != version)
                    fail_to_serialize(schema_);
            });
        }
        collection_ = recent->get(fmt::format("{} {} {}", schema_.oid, version, schema_.name),
                                  [&] { return read_collection(schema_.oid); });
    }

    // Any load may change the tables of an inferred collection. This lock lets queries through.
    void take_turn() {
        const Oid definition = schema_.table_oid(definition_table);
        call_server([&] { LockRelationOid(definition, ExclusiveLock); });
        with_snapshot(Seeing::statement, [&] { read_rules(); });
    }

    std::optional<NewTables> grow_for(std::string_view uri, DocumentInput& input) {
        GrammarInference inference(rules_->inferred);
        input.parse(*rules_->schema, inference, fmt::format(R"(examining "{}")", uri));
        if (!inference.has_grown())
            return std::nullopt;
        PathRecords before;
        with_snapshot(Seeing::statement, [&] { before = read_path_records(schema_); });
        const std::shared_ptr<const Collection> old = build_collection(schema_.name, before, {});
        const PathRecords after = inline_grammar(inference.grammar(), before, name_rules(schema_));
        if (schema_.is_owned())
            write_inferred_grammar(schema_, inference.grammar());
        else if (after != before)
            throw UsageError(
                ERRCODE_INSUFFICIENT_PRIVILEGE,
                fmt::format(
                    R"(must be owner of collection "{}" to add the tables or columns that the document needs)",
                    schema_.name));
        if (after == before)
            return std::nullopt;

        NewTables tables(schema_, before, after);
        write_path_records(schema_, before, after);
        with_snapshot(Seeing::statement, [&] { read_paths(); });
        move_retired_elements(schema_, retired_elements(*old, after), *old, *collection_, rows_, notes_);
        return tables;
    }

    bool exists(std::string_view uri) const {
        bool is_there = false;
        with_snapshot(Seeing::statement,
                      [&] { is_there = find_stored_document(schema_.oid, uri, selects_).has_value(); });
        return is_there;
    }

    Position checked(Position position) const {
        if (position <= 0 || document_of(position) != position)
            damaged_collection(schema_.name, fmt::format("{} is no node_id for a document", position));
        return position;
    }

    // As for any identity column, INSERT on the table is privilege enough.
    Position new_position() const {
        const Oid documents = schema_.table_oid(documents_table);
        const ScratchMemory scratch;
        return checked(call_server([&] {
            return nextval_internal(getIdentitySequence(documents, get_attnum(documents, "node_id"), false),
                                    false);
        }));
    }

    // Of two loads that bring the same new URI at once, the later replaces the earlier.
    void add_document(std::string_view uri, const DocumentRow& row) {
        const auto insert = [&](std::string_view ending) {
            return execute_sql(
                fmt::format("INSERT INTO {} (node_id, last_id, layout, uri, namespaces) "
                            "VALUES ($1::bigint, $2::bigint, $3, $4, $5) {} RETURNING node_id",
                            schema_.qualified(documents_table), ending),
                {std::to_string(row.node_id), std::to_string(row.last_id), row.layout, uri, row.namespaces});
        };
        do {
            if (!insert("ON CONFLICT (uri) DO NOTHING").empty())
                return;
        } while (remove(uri));
        // The other is gone again, or else this user cannot remove it and gets the server's error.
        if (insert("").empty())
            throw UsageError(ERRCODE_TRIGGERED_ACTION_EXCEPTION,
                             R"(a trigger on table "xml_documents" skipped the document)");
    }

    CollectionSchema schema_;
    mutable KeptSelects selects_;
    SoleWriter sole_;
    std::shared_ptr<const DocumentRules> rules_;
    std::shared_ptr<const Collection> collection_;
    RowWriter rows_;
    MarkupNotes notes_;
};

}  // namespace

void create_collection(std::string_view name, const CollectionDefinition& definition) {
    const std::string encoded = from_utf8(name);
    if (encoded.empty() || encoded.size() >= NAMEDATALEN)
        throw UsageError(ERRCODE_INVALID_NAME,
                         fmt::format("the name of a collection must have 1 to {} bytes", NAMEDATALEN - 1));
    execute_sql("CREATE SCHEMA " + quoted_name(name));
    const CollectionSchema schema(call_server([&] { return get_namespace_oid(encoded.c_str(), false); }));
    create_fixed_tables(schema, definition);

    Grammar grammar;
    with_snapshot(Seeing::statement, [&] { grammar = read_document_rules(schema).schema->grammar(); });
    const PathRecords records = inline_grammar(grammar, {}, name_rules(schema));
    NewTables(schema, {}, records).add_indexes();
    write_path_records(schema, {}, records);
}

Oid existing_collection(std::string_view name) {
    const Oid schema = find_schema(name);
    if (!OidIsValid(schema))
        throw UsageError(ERRCODE_UNDEFINED_SCHEMA, fmt::format(R"(collection "{}" does not exist)", name),
                         "Make it with xquery_create_collection().");
    if (!OidIsValid(collection_documents(schema)))
        throw UsageError(ERRCODE_WRONG_OBJECT_TYPE, fmt::format(R"(schema "{}" is not a collection)", name),
                         "xquery_create_collection() makes a schema of its own for each collection.");
    return schema;
}

void store_document(Oid collection, std::string_view uri, DocumentInput& input) {
    CollectionWriter(collection, ACL_INSERT).store(uri, input);
}

bool remove_document(Oid collection, std::string_view uri) {
    return CollectionWriter(collection, ACL_DELETE).remove(uri).has_value();
}

}  // namespace xq::pg
