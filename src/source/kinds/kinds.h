// The kinds of source.
#pragma once

#include <memory>

#include "source/reader.h"

namespace xq::source {

// A table that IMPORT FOREIGN SCHEMA makes. It also has the column `record`.
struct BuiltInTable {
    struct Input {
        std::string_view name;
        std::string_view sql_type = "text";
    };

    std::string_view name;
    std::vector<Input> inputs;
    std::string_view options = {};  // as in DDL
};

struct Kind {
    std::vector<BuiltInTable> tables;
    void (*describe)(const Definition& definition, SourceView& view);
    std::unique_ptr<Reader> (*connect)(Definition definition);
};

template <class KindOfReader>
std::unique_ptr<Reader> make_reader(Definition definition) {
    return std::make_unique<KindOfReader>(std::move(definition));
}

// These check the definition, and throw SourceError.
const Kind& kind_of(const Options& server);
void describe_source(const Definition& definition, SourceView& view);
std::unique_ptr<SourceReader> connect_to(const Definition& definition);

Kind entrez_kind();
Kind pdb_kind();
Kind blast_kind();
Kind http_kind();
Kind program_kind();

}  // namespace xq::source
