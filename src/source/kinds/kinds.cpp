#include "source/kinds/kinds.h"

#include <fmt/format.h>

namespace xq::source {
namespace {

void check_built_in_column(const Definition::Column& column, const BuiltInTable& table) {
    std::vector<std::string_view> names = {record_column};
    for (const BuiltInTable::Input& input : table.inputs)
        names.push_back(input.name);
    if (std::find(names.begin(), names.end(), column.name) == names.end())
        throw SourceError(SourceError::Cause::definition,
                          fmt::format(R"(this kind of source has no column "{}")", column.name),
                          fmt::format("Its columns are: {}.", fmt::join(names, ", ")));
}

// The validator sees one list of options at a time, and only a server's name the kind.
const Kind& checked_kind(const Definition& definition) {
    const Kind& kind = kind_of(definition.server);
    const std::string name = definition.required("kind");
    check_options(definition.user, Level::user, name);
    check_options(definition.table, Level::table, name);
    for (const Definition::Column& column : definition.columns) {
        check_options(column.options, Level::column, name);
        if (!kind.tables.empty())
            check_built_in_column(column, kind.tables[0]);
    }
    return kind;
}

}  // namespace

const Kind& kind_of(const Options& server) {
    static const std::map<std::string, Kind> kinds = {
        {"entrez", entrez_kind()}, {"pdb", pdb_kind()},         {"blast", blast_kind()},
        {"http", http_kind()},     {"program", program_kind()},
    };
    check_options(server, Level::server);
    return kinds.at(server.at("kind"));
}

void describe_source(const Definition& definition, SourceView& view) {
    with_source_named(definition, [&] { checked_kind(definition).describe(definition, view); });
}

std::unique_ptr<SourceReader> connect_to(const Definition& definition) {
    return with_source_named(definition, [&] { return checked_kind(definition).connect(definition); });
}

}  // namespace xq::source
