// The kind "pdb": the RCSB's search service, and its files.
#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "source/id_batches.h"
#include "source/kinds/grammars.h"
#include "source/kinds/kinds.h"
#include "source/kinds/pdb_entry.h"
#include "source/text.h"
#include "source/transport/http_client.h"
#include "xdm/ascii.h"

namespace xq::source {
namespace {

using Json = nlohmann::json;

constexpr std::string_view public_search = "https://search.rcsb.org/rcsbsearch/v2/query";
constexpr std::string_view public_files = "https://files.rcsb.org/download";
constexpr std::array<std::string_view, 1> entry_id_path = {"record/entry/idCode"};

struct PdbField {
    std::string_view path;
    std::string_view attribute;
};

constexpr auto pdb_text_fields = std::to_array<PdbField>({
    {"record/entry/classification", "struct_keywords.pdbx_keywords"},
    {"record/entry/keyword", "struct_keywords.text"},
    {"record/entry/chemical/chemicalName", "chem_comp.name"},
});

std::vector<SearchField> pdb_fields() {
    std::vector<SearchField> fields = {{std::string(entry_id_path[0]), true}};
    for (const PdbField& field : pdb_text_fields)
        fields.push_back({std::string(field.path), true});
    return fields;
}

// As the service spells it: 4HHB or pdb_00004hhb. Nothing for text that is no id.
std::optional<std::string> pdb_id(std::string_view text) {
    const bool is_long = text.size() == 12 && ascii_upper(text).starts_with("PDB_");
    if ((!is_long && text.size() != 4) ||
        !std::all_of(text.begin() + (is_long ? 4 : 0), text.end(), is_ascii_alphanumeric))
        return std::nullopt;
    return is_long ? ascii_lower(text) : ascii_upper(text);
}

Json terminal_node(std::string_view attribute, std::string_view op, Json value) {
    return {{"type", "terminal"},
            {"service", "text"},
            {"parameters", {{"attribute", attribute}, {"operator", op}, {"value", std::move(value)}}}};
}

Json group_node(Search::Kind kind, const std::vector<Json>& nodes) {
    if (nodes.size() == 1)
        return nodes[0];
    return {
        {"type", "group"}, {"logical_operator", kind == Search::Kind::all ? "and" : "or"}, {"nodes", nodes}};
}

std::optional<Json> node_of_test(const Search& test) {
    if (const std::optional<Values> values = required_values(test, entry_id_path)) {
        Values ids;
        for (const std::string& value : *values)
            ids.push_back(pdb_id(value).value_or(value));
        return terminal_node("rcsb_entry_container_identifiers.entry_id", "in", ids);
    }
    const auto* field = std::find_if(pdb_text_fields.begin(), pdb_text_fields.end(),
                                     [&](const PdbField& one) { return one.path == test.path; });
    if (field == pdb_text_fields.end() || test.is_numeric)
        return std::nullopt;
    std::vector<Json> nodes;
    for (const std::string& value : test.values) {
        const std::string phrase = fmt::format("{}", fmt::join(whole_words(test.test, value), " "));
        if (std::none_of(phrase.begin(), phrase.end(), is_ascii_alphanumeric))
            return std::nullopt;
        nodes.push_back(terminal_node(field->attribute, "contains_phrase", phrase));
    }
    return group_node(Search::Kind::any, nodes);
}

IdPage read_hits(const HttpReply& reply) {
    if (reply.status == 204)
        return {};
    reply.require_success();
    try {
        const Json body = Json::parse(reply.body);
        IdPage hits = {body.at("total_count").get<std::size_t>(), {}};
        for (const Json& hit : body.value("result_set", Json::array()))
            hits.ids.push_back((hit.is_string() ? hit : hit.at("identifier")).get<std::string>());
        return hits;
    } catch (const Json::exception&) {
        throw SourceError(SourceError::Cause::reply,
                          "the reply to the search is cut off, or is not a list of hits", reply.body);
    }
}

class PdbReader final : public Reader {
public:
    using Reader::Reader;

private:
    Calls plan(const Search& search) override;
    HttpRequest search_request(const Json& query, std::size_t start) const;
    std::unique_ptr<Call> searching(const Json& query);
    HttpRequest file_request(const std::string& id, std::string_view extension) const {
        return {fmt::format("{}/{}.{}", files_.base_url, pdb_id(id).value(), extension)};
    }
    Records download(const std::string& id);

    HttpClient search_{definition, definition.find("search_url").value_or(std::string(public_search))};
    HttpClient files_{definition, definition.find("files_url").value_or(std::string(public_files))};
    IdBatches entries_{*this, 1, [this](const Values& ids) {
                           return IdBatches::Found{{ids[0], download(ids[0])}};
                       }};
    std::map<std::string, std::shared_ptr<const IdPage>> pages_;
};

HttpRequest PdbReader::search_request(const Json& query, std::size_t start) const {
    const Json paginate = {{"start", start}, {"rows", definition.count("page_size", 1000)}};
    const Json body = {
        {"query", query}, {"return_type", "entry"}, {"request_options", {{"paginate", paginate}}}};
    return {search_.base_url, "application/json", body.dump(-1, ' ', false, Json::error_handler_t::replace)};
}

std::unique_ptr<Call> PdbReader::searching(const Json& query) {
    const auto list = [this, query](std::size_t start) {
        const HttpRequest request = search_request(query, start);
        return once(pages_, request.body, [&] {
            ++calls_made;
            return read_hits(search_.send(request));
        });
    };
    return std::make_unique<SearchCall>(entries_, list, Inputs(),
                                        search_request(query, 0).describe() + ", then the file of each hit");
}

Records PdbReader::download(const std::string& id) {
    if (!pdb_id(id))
        return {};
    for (const std::string_view extension : {"pdb", "cif"}) {
        ++calls_made;
        const HttpReply reply = files_.send(file_request(id, extension));
        if (reply.status == 404)
            continue;
        reply.require_success();
        try {
            const PdbEntry entry = parse_pdb(reply.body);
            if (extension == "pdb" && !ends_like_flat_pdb(reply.body))
                throw SourceError(SourceError::Cause::reply, "it is cut off before its END record");
            return {{entry.id, entry.markup(), {{"id", entry.id}}}};
        } catch (const SourceError& error) {
            throw SourceError(SourceError::Cause::reply,
                              fmt::format("{}.{}: {}", id, extension, error.message), reply.body);
        }
    }
    return {};
}

Calls PdbReader::plan(const Search& search) {
    Calls calls;
    for (const Alternative& alternative : alternatives(search, is_column_test)) {
        const Values* column_ids = alternative.values_of("id");
        if (const std::optional<Values> values =
                column_ids ? *column_ids : required_values(alternative.whole(), entry_id_path)) {
            Values ids;
            for (const std::string& value : *values) {
                if (const std::optional<std::string> id = pdb_id(value))
                    ids.push_back(column_ids ? value : *id);
            }
            const auto finish = [is_input = column_ids != nullptr](const std::string& id, Records& records) {
                if (is_input && !records.empty())
                    records[0].inputs["id"] = id;
            };
            const auto show = [this](const Values& one) { return file_request(one[0], "pdb").describe(); };
            if (!ids.empty())
                calls.push_back(std::make_unique<IdCall>(entries_, ids, finish, show));
        } else if (const std::optional<Json> query =
                       translate<Json>(alternative.whole(), node_of_test, group_node)) {
            calls.push_back(searching(*query));
        } else {
            throw nothing_to_search_by({"id"}, pdb_fields());
        }
    }
    return calls;
}

void describe_pdb(const Definition& /*definition*/, SourceView& view) {
    view.grammar = pdb_grammar();
    view.fields = pdb_fields();
}

}  // namespace

Kind pdb_kind() {
    return {{{"pdb", {{"id"}}}}, describe_pdb, make_reader<PdbReader>};
}

}  // namespace xq::source
