// The tables in which a collection describes itself, as its writers use them. Reads are in the active
// snapshot.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "collection/path_table.h"
#include "schema/schema.h"

#include "pg/collection/sql.h"

namespace xq::pg {

inline constexpr std::string_view definition_table = "xml_collection";

// What xquery_create_collection() was given; empty for NULL.
struct CollectionDefinition {
    std::string schema;
    std::string root;
    std::string resources;  // JSON
};

void create_fixed_tables(const CollectionSchema& schema, const CollectionDefinition& definition);

// It differs whenever the row of xml_collection does, and is far cheaper to read.
std::string definition_version(const CollectionSchema& schema);

struct DocumentRules {
    std::unique_ptr<Schema> schema;
    bool is_inferred = false;
    Grammar inferred;
};
DocumentRules read_document_rules(const CollectionSchema& schema);
void write_inferred_grammar(const CollectionSchema& schema, const Grammar& grammar);

PathRecords read_path_records(const CollectionSchema& schema);
// These two change collection_version(). Notes are only ever added, so that loads need not wait for each
// other.
void write_path_records(const CollectionSchema& schema, const PathRecords& before, const PathRecords& after);
void add_markup_notes(const CollectionSchema& schema, std::span<const MarkupNote> notes);

}  // namespace xq::pg
